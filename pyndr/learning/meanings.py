"""What each step of a search does, in words that complete a sentence after its name."""

MEANINGS = {
    # The paper's operators (section 5.1.4).
    "ExplainExamples": "writes a new rule for an example that no rule covers",
    "DropRules": "removes a rule",
    "DropLits": "removes a condition",
    "DropRefs": "removes a reference",
    "GeneralizeEquality": "turns an equality into an inequality",
    "ChangeRanges": "compares a function with another value",
    "SplitOnLits": "divides a rule in two by a condition, or in several by a function's values",
    "AddLits": "adds a condition",
    "AddRefs": "adds a reference, which names one more object",
    "RaiseConstants": "puts a variable for a named object",
    "SplitVariables": "divides a rule by the object that a variable stands for",
    # Those that pyndr tries when the paper's find nothing.
    "ExplainRemainder": "writes a new rule that keeps clear of the present ones",
    "ReplaceLits": "swaps a condition for another",
    "MakeRoom": "adds or widens a rule, and narrows those in its way",
    "ExplainNoise": "adds the references that an unexplained change needs",
    "ReplaceRefs": "describes a reference's object by one other literal",
    "MoveThresholds": "moves a threshold in all the rules that share it",
    "AddChains": "adds a chain of references, and a condition at its end",
    "ExplainWithSets": "writes a new rule about every object of a kind, or one of them",
    "ReviseSets": "changes which objects a rule's every or one of is about",
    # After a search.
    "TradeConcepts": "gives up a concept for plainer literals, in all its rules",
    "SimplestLiterals": "puts for each literal the simplest that agrees with it",
    "NameObjects": "describes an object by a concept that says what it is",
    "SplitCheaply": "divides a rule whose parts have clearly different probabilities",
    "Tidy": "says the same in plainer words",
    "KeepPreconditions": "adds conditions that always held when the action worked",
    "Cautious": "keeps every precondition that always held",
    "Independent": "divides the rules into parts that act independently",
}
