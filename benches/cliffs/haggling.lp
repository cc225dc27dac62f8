% Many improving answer sets beside many facts.
#const n = 15000.
stock(1..n,in_store).
{ discount(1..300) }.
#maximize { D : discount(D) }.
