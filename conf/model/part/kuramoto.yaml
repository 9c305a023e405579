defaults: [/model/kuramoto@_here_]
