"""What every node needs to run: process, signals, parameters, QoS and middleware workarounds."""
