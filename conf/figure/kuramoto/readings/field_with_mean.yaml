title: The Kuramoto–Sivashinsky field has a mean of 0.15
basis: search
source: Table 1, whose RCK row is impossible for a field of zero mean. We chose the size of the mean after our own results.
items: [fig10, fig11, table1]
changes:
  field:
    set: {task.signal.mean: 0.15}
