"""What models, tasks and metrics share: protocols, named arrays, random streams and errors."""
