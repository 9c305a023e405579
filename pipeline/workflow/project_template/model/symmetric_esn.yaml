defaults: [esn, _self_]                # it starts from all settings of model=esn

_target_: symmetric_esn.SymmetricEsn   # the module, then the class
symmetry: 1.0
