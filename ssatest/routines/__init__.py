"""What can be timed, behind one interface: our algorithms, the peers and plug-ins."""
