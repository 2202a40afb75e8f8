% A made-up family of five generations. mother(ann, cal) says that ann is the mother of cal.
mother(ann, cal).
mother(ann, dee).
mother(eve, gus).
mother(dee, hal).
mother(dee, ivy).
mother(fay, jo).
mother(ivy, kit).
mother(jo, lea).

father(bob, cal).
father(bob, dee).
father(cal, gus).
father(ned, hal).
father(ned, ivy).
father(gus, jo).
father(max, kit).
