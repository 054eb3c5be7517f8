# The peer for small LPs: Bertsimas and Gamarnik's (17) to (23), with a variable per pair and link.
set LINKS dimen 2;
set PAIRS dimen 2;
set NODES := setof {(u, v) in LINKS} u;

var flow {PAIRS, LINKS} >= 0;
var most;

minimize congestion: most;
s.t. balance {(s, d) in PAIRS, n in NODES}:
    sum {(n, v) in LINKS} flow[s, d, n, v] - sum {(u, n) in LINKS} flow[s, d, u, n]
    = if n = s then 1 else if n = d then -1 else 0;
s.t. load {(u, v) in LINKS}: sum {(s, d) in PAIRS} flow[s, d, u, v] <= most;

solve;
printf "value %.9f\n", most;
end;
