% The body waits for Y, and Y waits for the binding that the head makes.
p(1, Y) <- true & Y > 0.
?- p(X, Y), Y is X.
