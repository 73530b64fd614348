"""The waveform and single-station panels."""
