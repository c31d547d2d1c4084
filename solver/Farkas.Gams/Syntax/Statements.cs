namespace Farkas.Gams;

/// <summary>A statement that is executed. Declarations and data take effect as they are compiled, and leave none.</summary>
internal abstract record Statement(Place Place);

/// <summary>Assigns to a <see cref="Reference"/> or an <see cref="AttributeValue"/>, at each tuple of a domain at once.</summary>
internal sealed record Assignment(Node Target, Domain Domain, Node Value) : Statement(Target.Place);

internal sealed record LoopStatement(Place Place, Domain Domain, Statement[] Body) : Statement(Place)
{
    /// <summary>The guards of the domain, less those of a condition that the body may change.</summary>
    public required Reference[] Guards { get; init; }
}

/// <summary>Runs the first branch whose condition holds. The <c>else</c> branch has none.</summary>
internal sealed record IfStatement(Place Place, (Node? Condition, Statement[] Body)[] Branches) : Statement(Place);

/// <summary><c>while</c>, which tests before each pass, or <c>repeat</c>, which runs until its test holds after one.</summary>
internal sealed record RepeatStatement(Place Place, Node? While, Statement[] Body, Node? Until) : Statement(Place);

internal sealed record ForStatement(Place Place, ParameterSymbol Counter, Node From, Node To, Node? Step, bool Downward, Statement[] Body)
    : Statement(Place);

internal sealed record JumpStatement(Place Place, bool IsBreak) : Statement(Place);

/// <summary>An item of a display: a text, the records of a symbol, or an attribute.</summary>
internal sealed record DisplayItem(string? Text = null, Symbol? Symbol = null, string? Suffix = null);

internal sealed record DisplayStatement(Place Place, DisplayItem[] Items) : Statement(Place);

internal sealed record AbortStatement(Place Place, DisplayItem[] Items, bool IsError) : Statement(Place);

/// <summary>Sets a numerical option. One that Farkas has no use for is noted.</summary>
internal sealed record OptionStatement(Place Place, string Name, double Value) : Statement(Place);

internal sealed record NoteStatement(Place Place, string Text) : Statement(Place);

internal sealed record ClearStatement(Place Place, IndexedSymbol Symbol) : Statement(Place);

/// <summary>Sets a symbol's decimals in displays, and how many of its indices go across the page.</summary>
internal sealed record LayoutStatement(Place Place, Symbol Symbol, int Decimals, int? RowIndices, int? ColumnIndices) : Statement(Place);

internal sealed record SolveStatement(Place Place, ModelSymbol Model, string Type, ObjectiveSense Sense, VariableSymbol Objective)
    : Statement(Place);

internal sealed record PutStatement(Place Place, PutItem[] Items, bool Closes) : Statement(Place);

internal enum PutKind
{
    File,
    NewLine,
    Column,
    Text,
    Label,
    MemberText,
    Value,
}

/// <summary>An item of a put statement. The alignment is GAMS's code: 1 right, 2 left, 3 centred.</summary>
internal sealed record PutItem(PutKind Kind, FileSymbol? File = null, string Text = "", Node? Value = null, Selector[]? Selectors = null)
{
    public int? Alignment { get; init; }

    public Node? Width { get; init; }

    public Node? Decimals { get; init; }
}

/// <summary>The rows of an equation: at each tuple, <c>Difference</c> (left minus right) stands in a relation to zero.</summary>
internal sealed record EquationDefinition(Reference Head, Domain Domain, Node Difference, char Relation);
