# What the reference burst of Camille Monière's detector DrasLorus/QCSP_PASSED (Lab-STICC) holds.
version: 1
base: stem
shift-mapping: power-index
