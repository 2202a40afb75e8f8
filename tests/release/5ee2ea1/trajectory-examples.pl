transition([at(t1, kitchen), ready(s1), ready(s2)], put(s1, t1), [at(t1, kitchen), on(s1, t1), ready(s2)], [hall]).
transition([at(t1, kitchen), on(s1, t1), ready(s2)], move(t1, kitchen, hall), [at(t1, hall), on(s1, t1), ready(s2)]).
