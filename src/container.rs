//! NUT, NSV and NHNT: packets in, packets out.
