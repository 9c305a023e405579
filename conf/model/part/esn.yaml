defaults: [/model/esn@_here_]
