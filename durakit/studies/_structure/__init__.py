"""What the studies of an existing structure share: its inputs, evidence, zones and fitted model."""
