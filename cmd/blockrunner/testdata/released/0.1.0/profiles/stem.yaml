# What Camille Monière's transmitter DrasLorus/QCSP_StEM (Lab-STICC) sends.
version: 1
base: n60
message-positions: [59, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19]
payload-mapping: power-index
spreading: "+---++++ +-+--++- +---+--- -+--+-+- -+++-+++ --+---+- -+++++-+ -+---+++"
shift-direction: left
shift-mapping: natural
overmodulation: "+---+--+ +--+-+++ +---+-+- +-+----+ +-++++++ -+----+- -+----++ ----"
