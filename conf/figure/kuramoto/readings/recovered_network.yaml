title: The network whose frequencies Table 2 prints, kicked at its first node
basis: text
source: >-
  The ten frequencies of Table 2 are draws of MATLAB's default randn stream. These are its draws 61
  to 120: we infer that the thesis drew 60 phases first. Section 3.3 says that the first node is kicked.
items: [fig8, fig9, fig12, fig13, table2]   # Figures 14 and 15 are about a kick that makes it slip
repeats: orbits
changes:
  network:
    where: {model: kuramoto_thesis}
    set:
      model.kicked_frequency: 1.1174
      model.given_frequencies:
        paper: [
          1.1174, -1.0891, 0.0326, 0.5525, 1.1006, 1.5442, 0.0859, -1.4916, -0.7423, -1.0616,
          2.3505, -0.6156, 0.7481, -0.1924, 0.8886, -0.7648, -1.4023, -1.4224, 0.4882, -0.1774,
          -0.1961, 1.4193, 0.2916, 0.1978, 1.5877, -0.8045, 0.6966, 0.8351, -0.2437, 0.2157,
          -1.1658, -1.1480, 0.1049, 0.7223, 2.5855, -0.6669, 0.1873, -0.0825, -1.9330, -0.4390,
          -1.7947, 0.8404, -0.8880, 0.1001, -0.5445, 0.3035, -0.6003, 0.4900, 0.7394, 1.7119,
          -0.1941, -2.1384, -0.8396, 1.3546, -1.0722, 0.9610, 0.1240, 1.4367, -1.9609, -0.1977,
        ]
        smoke: [1.1174, -1.0891]
  orbit:   # the network is fixed, so the seeds vary where the orbit starts, for every model
    set: {task.max_skipped_steps: {paper: 10000, smoke: 50}}
