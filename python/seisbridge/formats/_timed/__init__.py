"""Traces that have a station and a clock time, but no shot: miniSEED, SAC, ObsPy."""
