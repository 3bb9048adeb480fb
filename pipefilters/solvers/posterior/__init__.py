"""The Gaussian posterior of a plane under given prior variances, and the learning of those variances."""
