% The three examples of section 5.1.5. The gripper holds b2, and tries to put it on b1.

% It lands on b0, which is on b1.
transition([block(b0), block(b1), block(b2), table(t), on(b0, b1), on(b1, t)],
           puton(b1),
           [block(b0), block(b1), block(b2), table(t), on(b0, b1), on(b1, t), on(b2, b0)]).

% It falls to the table.
transition([block(b0), block(b1), block(b2), table(t), on(b0, b1), on(b1, t)],
           puton(b1),
           [block(b0), block(b1), block(b2), table(t), on(b0, b1), on(b1, t), on(b2, t)]).

% b1 is clear, and it lands there.
transition([block(b0), block(b1), block(b2), table(t), on(b0, t), on(b1, t)],
           puton(b1),
           [block(b0), block(b1), block(b2), table(t), on(b0, t), on(b1, t), on(b2, b1)]).
