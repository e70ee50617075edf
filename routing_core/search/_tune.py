import numpy as np

from routing_core._jit import inlined

PARAMS = np.zeros(32)
for k, v in {
    0: 24,
    1: 0.01,
    2: 0.1,
    3: 10,
    4: 10,
    5: 0.5,
    6: 0.9,
    7: 0.05,
    8: 0.05,
    9: 0.9,
    10: 1.0,
    11: 0.1,
    12: 0.02,
    13: 0.02,
    14: 0.02,
}.items():
    PARAMS[k] = v
H = dict(t0=0.5, t1=0.01, target=0.3, cycle=20000, soft=1, unmet=1.0, adapt=1.15, tp=0.0, epoch=2000)


@inlined
def P(network, i):
    return network.tune[i]
