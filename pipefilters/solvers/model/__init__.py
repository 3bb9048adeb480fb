"""The signal model that all methods share: from a spectrum to the samples that were measured."""
