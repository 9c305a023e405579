defaults: [/model/kuramoto_thesis@_here_]
