# 4 bytes in 1024 chips. Predicted to lose 0.01 of its frames at -9.6 dB per chip.
# blockrunner design profile --payload-bytes 4 --rate 8/16 --q 64 --crc crc-16 --seed 0
version: 1
field: 64
crc: crc-16
spreading: "++--+-++ -----+-- --+-+++- -+---+-+ ++-+++-- -+++-++- +-++-+-- --++-+++"
shift-direction: right
shift-mapping: natural
overmodulation: "+------+ -+-++--+"
roll-off: 0.35
matrix:
  columns: 16
  rows: # column: exponent of alpha
    - {4: 14, 10: 1, 12: 55, 14: 29}
    - {1: 29, 7: 55, 8: 1, 15: 14}
    - {3: 19, 4: 32, 9: 10, 15: 47}
    - {0: 3, 2: 57, 8: 31, 14: 13}
    - {1: 29, 5: 55, 12: 1, 13: 14}
    - {0: 13, 3: 31, 6: 3, 13: 57}
    - {2: 47, 5: 32, 9: 10, 11: 19}
    - {6: 55, 7: 1, 10: 29, 11: 14}
