"""The decisions. Given time, readings and settings; touches no pin and no clock."""

from .controller import Controller

__all__ = ("Controller",)
