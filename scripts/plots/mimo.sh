# shellcheck shell=bash
plot mimo-closed-forms relay-ser --set relay=model --set antennas=2,4 --set correlation=0.9,1 --set snr-db=0:2:16 --frames 10000
plot mimo-null relay-ser --set relay=model,ef,af --set correlation=0.99,1 --set snr-db=20 --set inr-db=0:5:35 --x inr-db --y ser --frames 5000
plot mimo-capacity relay-ser --set relay=ef,af,half-ef,half-af,multiplex --set inr-db=15 --set snr2-db=20 --set snr-db=0:5:30 --y capacity --frames 2000
plot mimo-iterations idd-ber --set show=1,2,5 --set snr-db=-2:1:4 --set bound=thesis --frames 3000
plot mimo-subtraction idd-ber --set show=5 --set antennas=4,8 --set interference=nulled,subtracted --set snr-db=-9:1:3 --y ber --frames 500 --errors 100
plot mimo-simo idd-ber --set streams=1 --set own-antennas=1 --set antennas=2,3,4 --set iterations=1 --set snr-db=-3:1:8 --y ber,bound_simo --frames 800 --errors 100
plot mimo-learned idd-ber --set fading=block --set show=5 --set interference=nulled,subtracted --set receiver=told,learned --set snr-db=0:1:7 --y ber --frames 5000 --errors 0
plot mimo-exit exit-chart --set antennas=2,4,6 --set snr-db=-1 --frames 50
