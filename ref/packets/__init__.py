"""Links whose packets shorten, puncture and repeat a code's bits anew for every length."""
