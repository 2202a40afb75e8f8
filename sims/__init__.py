"""The worlds that come with pyndr. They are installed as `pyndr_sims`."""
