% An instance of best-fit.lp: seven items that fill three bins to the brim.
capacity(10).
bin(1..3).
size(a,7). size(b,6). size(c,5). size(d,4). size(e,3). size(f,3). size(g,2).
