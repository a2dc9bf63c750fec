"""The method of Xu et al., as their program has it."""
