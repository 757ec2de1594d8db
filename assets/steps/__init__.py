"""Every step declared here becomes an asset with its gates."""
