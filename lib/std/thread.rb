# Threads are always there. This file lets older programs require them.
