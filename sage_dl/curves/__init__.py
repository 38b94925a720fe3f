"""Genus 2 curves: models, changes of model, invariants and isomorphisms."""
