title: A unit is helpful if masking it lowers the error, and not if it raises it
basis: text
source: Section III-B says so in one sentence, against the aim that it states in the others
items: [fig2, fig5]
changes:
  masking:
    set:
      task.selection.helpful_if_masking: lowers_error
      task.speed_changes: []   # only Figure 4 needs these
      metric: [beat_scores, undesired_peaks, beat_example]
