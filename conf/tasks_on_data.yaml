# The task that stands in for another when task.data names a file: for one model, or for any.
beats: beats_file
characterise: characterise_file
denoise: denoise_file
observe: observe_file
recorded on classify: classify_states
recorded on observe: observe_states
reproduce: reproduce_file
