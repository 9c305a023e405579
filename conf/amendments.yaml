# Criteria that changed after results were seen, the oldest first. docs/verdicts.md has their table.
# Under `claims` is each affected claim's last recorded verdict under the earlier rule, by record.

trend:
  earlier: The seeds' rank correlations had a Student interval.
  why: A few rank correlations have no Student interval, so a trend takes an exact permutation test.
  claims:
    kuramoto/fig11: {rck-worsens: inconclusive}
    kuramoto/fig16: {esn-grows: reproduced, rck-grows-to-400: reproduced}
    kuramoto/fig19: {more-parts-are-better: inconclusive}
    rebasics/fig6: {rises-with-gain: reproduced, rises-with-neighbours: inconclusive}
    rebasics/fig12: {smaller-is-worse: reproduced}
    wave/fig2: {anticipation-turns-to-lag: inconclusive}

larger-grid:
  earlier: The high corner was M = 40.
  why: The grid was extended to M = 160.
  claims:
    rebasics/fig5: {high-corner: inconclusive}

one-example:
  earlier: The mean or median over networks had to meet the bound.
  why: The paper shows one example, so each network is judged alone.
  claims:
    kuramoto/fig8: {follows-y-esn: reproduced, follows-y-rck: inconclusive}
    kuramoto/fig8/readings/recovered_network: {follows-y-esn: reproduced, follows-y-rck: reproduced}
    kuramoto/fig9: {follows-y-esn: reproduced, follows-y-rck: reproduced}
    kuramoto/fig15: {reconstruction-works: reproduced}
    odrc/fig2: {trials-barely-differ: reproduced}
    odrc/fig3: {trials-barely-differ: inconclusive}
    odrc/fig6: {reproduces-lorenz: reproduced, trials-barely-differ: reproduced}
    odrc/fig6/readings/double_precision: {reproduces-lorenz: inconclusive, trials-barely-differ: inconclusive}
    odrc/fig7: {reproduces-rössler: reproduced, reproduces-ks: not reproduced}
    odrc/fig7/readings/authors_program: {reproduces-rössler: inconclusive, reproduces-ks: inconclusive}
    odrc/fig7/readings/double_precision: {reproduces-rössler: reproduced}
    odrc/figA10: {does-not-reproduce-lorenz: reproduced, does-not-reproduce-rössler: inconclusive, does-not-reproduce-ks: not reproduced}
    odrc/figA12: {reproduces-lorenz: reproduced}
    odrc/figA13: {does-not-reproduce: reproduced}
    odrc/figA14: {reproduces-lorenz: not reproduced, trials-barely-differ: not reproduced}
    odrc/figA15: {reproduces-rössler: reproduced, reproduces-ks: not reproduced}
    rebasics/fig9: {peak-at-the-interval: reproduced}
    rebasics/fig9/readings/no_shortcuts: {peak-at-the-interval: reproduced}
    unsupervised/fig4: {end-points-differ: reproduced}
    wave/fig5: {undesired-peaks-end-below-zero: not reproduced}

likeness:
  earlier: The mean or median rms distance had to be at most 3 times that between true stretches.
  why: A true stretch could fail the earlier distance, and one stray point could decide it. Each network is now judged alone, against a control.
  claims:
    odrc/fig6: {looks-like-lorenz: inconclusive, keeps-the-tent: not reproduced}
    odrc/fig6/readings/double_precision: {looks-like-lorenz: inconclusive, keeps-the-tent: inconclusive}
    odrc/fig7: {looks-like-rössler: inconclusive, looks-like-ks: not reproduced}
    odrc/fig7/readings/authors_program: {looks-like-rössler: inconclusive, looks-like-ks: inconclusive}
    odrc/fig7/readings/double_precision: {looks-like-rössler: inconclusive}
    odrc/figA10: {looks-like-lorenz: inconclusive, looks-like-rössler: not reproduced, looks-like-ks: inconclusive}
    odrc/figA12: {loses-the-tent: inconclusive}
    odrc/figA13: {keeps-the-tent: inconclusive}
    odrc/figA14: {looks-like-lorenz: reproduced, keeps-the-tent: reproduced}
    odrc/figA15: {looks-like-rössler: not reproduced, looks-like-ks: not reproduced}
    unsupervised/fig4: {looks-like-lorenz-supervised: reproduced, looks-like-lorenz-unsupervised: reproduced}

exponents:
  earlier: Each exponent had to be within 10%, or the spectrum within 3 times the distance between true ones.
  why: The third exponent decided, of which the estimate gives only the sign. The largest now gets the margin that true stretches need.
  claims:
    odrc/figA11:
      close-during-the-task-lorenz-1-10: inconclusive
      close-during-the-task-lorenz-10-25: inconclusive
      close-during-the-task-lorenz-25-50: not reproduced
      close-during-the-task-rössler-1-10: not reproduced
      close-during-the-task-rössler-10-25: not reproduced
      close-during-the-task-rössler-25-50: not reproduced
      close-during-the-task-ks-1-10: inconclusive
      close-during-the-task-ks-10-25: not reproduced
      close-during-the-task-ks-25-50: not reproduced
      higher-bands-generalise-lorenz: reproduced
      higher-bands-generalise-rössler: reproduced
      higher-bands-generalise-ks: inconclusive
      similar-afterwards: not reproduced
    odrc/figA16:
      close-during-the-task-lorenz: not reproduced
      close-during-the-task-rössler: not reproduced
      close-during-the-task-ks: not reproduced
      similar-afterwards-lorenz: not reproduced
      similar-afterwards-rössler: not reproduced
      similar-afterwards-ks: inconclusive

printed-example:
  earlier: The value had to be in the central 90% of our seeds, and within a factor of 10 of their median.
  why: A wider scatter passed more easily, so most seeds must now lie near the printed value.
  claims:
    kuramoto/fig8: {esn-rmse: not reproduced, rck-rmse: inconclusive}
    kuramoto/fig8/readings/recovered_network: {esn-rmse: not reproduced, rck-rmse: reproduced}
    kuramoto/fig9: {esn-rmse: not reproduced, rck-rmse: reproduced}
    kuramoto/table1: {esn-rmse: not reproduced, rck-rmse: not reproduced}
    kuramoto/table2:
      error-at--2.1384: not reproduced
      error-at--1.9330: not reproduced
      error-at--1.7947: not reproduced
      error-at--0.8396: not reproduced
      error-at--0.0825: not reproduced
      error-at-0.1001: not reproduced
      error-at-0.1240: not reproduced
      error-at-0.1873: not reproduced
      error-at-0.8351: not reproduced
      error-at-1.7119: not reproduced
    unsupervised/fig6: {error-before-filtering: reproduced, error-after-filtering: reproduced}

best-setting:
  earlier: A lead under 10% was a tie.
  why: A lead that was certain but small could never pass.
  claims:
    kuramoto/table2: {best-frequency: not reproduced}
    odrc/fig2: {best-band: inconclusive, best-oscillator-gain: inconclusive}
    odrc/fig3: {best-time-constant: inconclusive}
    odrc/fig5: {best-band: inconclusive}
    odrc/figA9: {best-gain: inconclusive}
    rebasics/fig11: {best-setting: inconclusive}
    rebasics/fig13: {best-setting: inconclusive}

mean-offset:
  earlier: The offset had to be below 1% at every interval, with at most 10% of the beats missed.
  why: The paper speaks of the mean, and its authors' apparent data fail at the worst interval.
  claims:
    wave/fig2: {offset-after: not reproduced}
    wave/fig2/readings/beat_multiples: {offset-after: not reproduced}

missed-beats:
  earlier: At most 10% of the beats could be missed.
  why: The bound on missed beats was ours, and is now a claim without a vote.
  claims:
    wave/fig2: {offset-before: not reproduced, offset-before-at-trained-tempi: not reproduced}
    wave/fig2/readings/beat_multiples: {offset-before: not reproduced, offset-before-at-trained-tempi: not reproduced}

matched-peaks:
  earlier: The adapted network was compared, by all of its peaks.
  why: The paper compares the unadapted network, by one peak for each beat.
  claims:
    wave/fig3: {smaller-interval-error: not reproduced}

least-error:
  earlier: The seeds' least errors were compared by their geometric mean.
  why: The thesis speaks of the minimum of its 100 cases, so the least errors of all seeds are compared.
  claims:
    kuramoto/fig20: {lowers-least-rck-error-on-rossler: not reproduced}   # on all 100 seeds
