# shellcheck shell=bash
plot channel-codes channel-codes --set snr-db=0.25:0.25:2.25 --frames 30000
plot channel-codes-short channel-codes --set message-bits=128 --set coded-bits=256 --set snr-db=1:0.5:3.5 --frames 50000
