version: 1
base: n60
crc: {width: 16, polynomial: 0x8005, initial: 0xffff, final-xor: 0, reflected: true}
