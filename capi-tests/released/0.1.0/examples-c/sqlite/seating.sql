-- Seats the guests in a database at tables. From the root of the project:
--
--     make sqlite && sqlite3 -box < examples-c/sqlite/seating.sql
.load build/examples/hunch

CREATE TABLE guests(name TEXT PRIMARY KEY, age INTEGER);
CREATE TABLE feuds(one TEXT, other TEXT);
CREATE TABLE tables(id INTEGER PRIMARY KEY, place TEXT, seats INTEGER);
INSERT INTO guests VALUES ('Ann', 41), ('Bob', 39), ('Zoë', 8), ('Max', 67), ('Ida', 70);
INSERT INTO feuds VALUES ('Max', 'Ida'), ('Bob', 'Max');
INSERT INTO tables VALUES (1, 'window', 3), (2, 'stove', 2);

SELECT place, name, age
FROM hunch('
    1 { sits(G,T) : seats(T,_) } 1 :- guest(G,_).
    :- seats(T,N), #count { G : sits(G,T) } > N.
    :- feud(G,H), sits(G,T), sits(H,T).
    #minimize { |A-B|,G,H : sits(G,T), sits(H,T), guest(G,A), guest(H,B), G < H }.
    #show sits/2.
', '
    SELECT ''guest'', name, age FROM guests;
    SELECT ''feud'', one, other FROM feuds;
    SELECT ''seats'', id, seats FROM tables;
')
JOIN guests ON name = arg1
JOIN tables ON id = arg2
ORDER BY place, name;
