namespace Farkas.Gams;

/// <summary>
/// A statement that is executed. Declarations and data take effect as they are compiled, and leave none.
/// </summary>
internal abstract record Statement(Place Place);

/// <summary>
/// Assigns to a <see cref="Reference"/> or an <see cref="AttributeValue"/>, at each tuple of a domain at once.
/// </summary>
internal sealed record Assignment(Node Target, Domain Domain, Node Value) : Statement(Target.Place);

/// <summary>
/// Runs a body at the tuples of a domain within a support. The condition is tested at each, as the body may change it.
/// </summary>
internal sealed record LoopStatement(
    Place Place, Domain Domain, Support? Support, Node? Condition, Statement[] Body) : Statement(Place);

/// <summary>Runs the first branch whose condition holds. The <c>else</c> branch has none.</summary>
internal sealed record IfStatement(Place Place, (Node? Condition, Statement[] Body)[] Branches) : Statement(Place);

/// <summary>
/// <c>while</c>, which tests before each pass, or <c>repeat</c>, which runs until its test holds after one.
/// </summary>
internal sealed record RepeatStatement(Place Place, Node? While, Statement[] Body, Node? Until) : Statement(Place);

internal sealed record ForStatement(
    Place Place, ParameterSymbol Counter, Node From, Node To, Node? Step, bool Downward, Statement[] Body)
    : Statement(Place);

/// <summary><c>break</c>, which leaves a number of loops, or <c>continue</c>, which leaves none.</summary>
internal sealed record JumpStatement(Place Place, int Loops) : Statement(Place);

/// <summary>An item of a display: a text, the records of a symbol, or an attribute.</summary>
internal sealed record DisplayItem(string? Text = null, Symbol? Symbol = null, string? Suffix = null);

internal sealed record DisplayStatement(Place Place, DisplayItem[] Items) : Statement(Place);

internal sealed record AbortStatement(Place Place, DisplayItem[] Items, bool IsError) : Statement(Place);

/// <summary>Sets a numerical option. One that Farkas has no use for is noted.</summary>
internal sealed record OptionStatement(Place Place, string Name, Node Value) : Statement(Place);

/// <summary>Asks for a solver for a type of model.</summary>
internal sealed record SolverStatement(Place Place, string Type, string Solver) : Statement(Place);

/// <summary>Each index of the target takes the labels of one index of the source.</summary>
internal sealed record ProjectionStatement(
    Place Place, IndexedSymbol Target, IndexedSymbol Source, int[] Axes) : Statement(Place);

/// <summary>Permutes the values of a symbol over its domain at random; an empty parameter counts from 1.</summary>
internal sealed record ShuffleStatement(Place Place, IndexedSymbol Symbol) : Statement(Place);

internal sealed record ClearStatement(Place Place, IndexedSymbol Symbol) : Statement(Place);

/// <summary>Sets a symbol's decimals in displays, and how many of its indices go across the page.</summary>
internal sealed record LayoutStatement(
    Place Place, Symbol Symbol, int Decimals, int? RowIndices, int? ColumnIndices) : Statement(Place);

internal sealed record SolveStatement(
    Place Place, ModelSymbol Model, string Type, ObjectiveSense Sense, VariableSymbol Objective)
    : Statement(Place);

/// <summary>Stores the answer of the asynchronous solve whose handle a model has.</summary>
internal sealed record CollectStatement(Place Place, ModelSymbol Model) : Statement(Place);

/// <summary>A statement that deals with a GDX file or another program.</summary>
internal abstract record ExchangeStatement(Place Place) : Statement(Place);

internal sealed record CommandStatement(Place Place, string Command, bool MustSucceed) : ExchangeStatement(Place);

internal sealed record LoadStatement(
    Place Place, string? File, GdxItem[] Items, LoadRules Rules) : ExchangeStatement(Place);

internal sealed record UnloadStatement(Place Place, string? File, GdxItem[] Items) : ExchangeStatement(Place);

/// <summary><c>put_utility</c>: its items make lines, which are a command and its argument in turn.</summary>
internal sealed record UtilityStatement(Place Place, PutItem[] Items) : ExchangeStatement(Place);

internal sealed record PutStatement(Place Place, PutItem[] Items, PutVerb Kind) : Statement(Place);

/// <summary>Where a put statement writes, and what it does then.</summary>
internal enum PutVerb
{
    Put,
    Close,
    Page,
    Clear,
    Title,
    Header,
}

/// <summary>The kinds of item. Those from <see cref="Text"/> on have a width and an alignment.</summary>
internal enum PutKind
{
    File,
    NewLine,
    Column,
    Row,
    Verbatim,
    Text,
    Label,
    MemberText,
    RecordName,
    ModelStatus,
    SolverStatus,
    PageNumber,
    Value,
}

/// <summary>An item of a put statement. The alignment is GAMS's code: 1 right, 2 left, 3 centred.</summary>
internal sealed record PutItem(
    PutKind Kind, FileSymbol? File = null, string Text = "", Node? Value = null, Selector[]? Selectors = null)
{
    public Node? Condition { get; init; }

    public int? Alignment { get; init; }

    public Node? Width { get; init; }

    public Node? Decimals { get; init; }
}

/// <summary>
/// The rows of an equation: at each tuple, <c>Difference</c> (left minus right) stands in a relation to zero.
/// Under the relation <c>B</c> it is a formula that must be true.
/// </summary>
internal sealed record EquationDefinition(Reference Head, Domain Domain, Node Difference, char Relation)
{
    public IEnumerable<IndexedSymbol> Variables =>
        Difference.Descendants.OfType<Reference>().Where(reference => reference.HasVariables)
            .Select(reference => reference.Symbol);
}
