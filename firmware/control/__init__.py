"""The decisions. Given time, readings and settings; touches no pin and no clock."""
