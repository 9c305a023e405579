defaults:
  - _self_
  - model: null
  - task: null
  - metric: null   # by default, the task's own
  - figure: null
  - profile: quick
  - executor: local
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

stage: all       # all (run, then plot), list, plan, run, plot, report, record, keep, restore, verify, ui or new
paper: null      # every item of one paper, or of "all"
out: outputs     # the folder of the store and the figures
seed: 0          # a cell's seed; or a figure's first, which makes a variant unless it is 0
seeds: null      # how many repeats; by default, as many as the profile has
study_seeds: {}  # the same for single studies of a figure, as in study_seeds.longest=10
studies: null    # run, draw and judge only these studies of a figure
reading: default # a named reading of the paper, or all; stage=list shows each item's
end_curves: true # false simulates all of a curve that a study would end at chance
reuse: current   # current (your cells of today's code), recorded (ours too), any (older ones too) or none
backend: numpy   # numpy, or jax: the dearest cells run on a GPU
format: text     # text, or json: one document on standard output
port: 5000       # of stage=ui
folder: null     # where stage=new writes a project
budget_minutes: null    # start no cell that would end later than this after the command's start
store_wait_minutes: 2   # how long a finished run waits for a store that is away
evidence: null          # the folder of recorded results; by default, reproductions
sample: 3               # how many cells of each paper stage=verify recomputes
stable_tasks: []        # further tasks whose cells stage=verify allows no more than rounding
draw:                   # a figure's look, which changes no cell and no verdict
  bare: false           # true leaves out the title and the footer; caption.txt has them
  formats: [png, pdf]   # any of png, pdf and svg
  width_in: null        # by default, the figure's own
  style: null           # a Matplotlib style file, or serif
report:                 # what stage=report tells its readers
  address: null         # where to get rc-repro
  contact: null         # to whom authors can send their answers
search:                 # of a multirun with an interval(); the first two also rank a grid
  metric: null          # the measurement to rank by
  goal: null            # min or max; the glossary has that of each built-in score
  trials: 40            # how many settings are tried
  seeds: 3              # pilot seeds for each trial; the best is then tested on seeds=10 others
  batch: 4              # how many trials run together

hydra:
  # MLflow is the record, so Hydra leaves no folders of its own.
  output_subdir: null
  run:
    dir: .
  sweep:
    dir: ${oc.env:RC_REPRO_SCRATCH,.}
    subdir: .
  help:
    app_name: rc-repro
    template: |
      rc-repro reruns, draws and judges the figures of reservoir-computing papers.

        rc-repro stage=list                                 list the items
        rc-repro figure=unsupervised/fig7                   run what is missing, draw, judge
        rc-repro paper=unsupervised profile=paper           a whole paper, or paper=all
        rc-repro paper=all profile=paper stage=plan         what that would cost
        rc-repro figure=odrc/figA9 +model.n_units=200       a variant of a figure
        rc-repro -m figure=wave/fig1 +task.settling_s=0,30  how robust its verdicts are
        rc-repro model=odrc_sine task=timing seed=0         one cell
        rc-repro -m model=odrc_sine task=timing model.g=1.0,1.5 seed=0,1,2     a sweep
        rc-repro -m model=esn task=observe 'model.leak=interval(0.1,1)' search.metric=rmse
                                                            a search
        rc-repro model=esn task=forecast task.data=a.csv    your own data
        rc-repro figure=league/summary                      every model on every task
        rc-repro stage=new folder=mylab                     start a study of your own
        rc-repro stage=report                               the HTML report
        rc-repro stage=ui                                   browse the results in MLflow

      Keys:
        stage             all (run, then plot), list, plan, run, plot, report, record, keep,
                          restore, verify, ui or new
        profile           smoke, quick (default) or paper
        seeds             how many repeats to use
        reading           default, the name of another reading of the paper, or all
        reuse             current (default), recorded, any or none
        out               the folder of the store and the figures (default: outputs)
        format            text or json
        draw.*            bare, formats, width_in and style: a figure's look, for print
        report.*          address and contact: where to get rc-repro, and whom to answer
        search.*          metric, goal, trials, seeds and batch: how a search chooses
        budget_minutes    start no cell that would overrun this
        backend           numpy (default), or jax for a GPU
        executor          local (default), dask or slurm
        executor.workers  by default, all usable cores

      To see a cell's settings, add --cfg job. To use your own configs, add --config-dir DIR.

      $APP_CONFIG_GROUPS
