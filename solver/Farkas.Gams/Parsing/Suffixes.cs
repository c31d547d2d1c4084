namespace Farkas.Gams;

/// <summary>What the word after a symbol's dot stands for: a field of its records, or an attribute.</summary>
internal static class Suffixes
{
    public static Field? FieldOf(string suffix) => suffix switch
    {
        "l" => Field.Level,
        "m" => Field.Marginal,
        "lo" => Field.Lower,
        "up" => Field.Upper,
        "fx" => Field.Fixed,
        "scale" => Field.Scale,
        "prior" => Field.Priority,
        "stage" => Field.Stage,
        "slacklo" => Field.SlackLower,
        "slackup" => Field.SlackUpper,
        "range" => Field.Range,
        "infeas" => Field.Infeasibility,
        "slack" => Field.Slack,
        _ => null,
    };

    /// <summary>The field that a suffix names on a symbol. A set or parameter has none.</summary>
    public static Field FieldOf(Place place, Symbol symbol, string suffix) =>
        symbol is VariableSymbol or EquationSymbol && FieldOf(suffix) is { } field
            && (field != Field.Priority || symbol is VariableSymbol)
            ? field
            : throw place.Error($"the {symbol.Noun} '{symbol.Name}' has no suffix .{suffix}");

    public static AttributeValue AttributeOf(Place place, AttributedSymbol symbol, string? suffix) =>
        suffix is not null && symbol.HasAttribute(suffix)
        ? new AttributeValue(place, symbol, suffix)
        : throw place.Error(suffix is null
            ? $"the {symbol.Noun} '{symbol.Name}' needs an attribute"
            : $"the {symbol.Noun} attribute .{suffix} is not supported");
}
