"""The Gaussian posterior of a plane under given prior variances, and how those are modelled and learnt."""
