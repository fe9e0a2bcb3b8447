"""The compiled search: ruin and recreate, accepted by annealing. Times are minutes from now."""
