"""The trees and routes that the search walks, for phones and for letters."""
