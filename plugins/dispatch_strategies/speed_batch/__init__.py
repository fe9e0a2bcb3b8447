"""`speed-batch`: Guo, Luo, Li and Zhang's Theorem 4, for a fleet with speed to spare."""
