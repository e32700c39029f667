# shellcheck shell=bash
plot ofdm-cpnr-snr ofdm-cpnr --set snr-db=0:5:60
plot ofdm-cpnr-spread ofdm-cpnr --set snr-db=25 --set delay-spread-ns=0:25:150
plot ofdm-cpnr-doppler ofdm-cpnr --set snr-db=25 --set doppler-hz=0:50:300
plot ofdm-evm-delay ofdm-evm --set power-dbm=8 --set delay-us=0:0.4:8
plot ofdm-evm-power ofdm-evm --set delay-us=2.4 --set power-dbm=-1,2,5,8,11,13,15,17
plot ofdm-evm-rate ofdm-evm --set delay-us=2.4 --set power-dbm=-1,2,5,8,11,13,15,17 --y rate_mbps
plot ofdm-nonlinear-power ofdm-nonlinear --set power-dbm=9:2:21 --set nlf-symbols=2400
plot ofdm-nonlinear-spread ofdm-nonlinear --set power-dbm=21 --set delay-spread-ns=0:50:150 --y changed_gain_db
