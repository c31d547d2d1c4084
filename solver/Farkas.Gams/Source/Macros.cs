using System.Text;

namespace Farkas.Gams;

/// <summary>The definitions of <c>$macro</c>, and their expansion in the text of a line.</summary>
internal sealed class Macros
{
    private readonly Dictionary<string, (string[]? Parameters, string Body)> macros =
        new(StringComparer.OrdinalIgnoreCase);

    public bool Contains(string name) => macros.ContainsKey(name);

    public void Define(string definition, Place place)
    {
        int end = Scanner.WordLength(definition);
        string name = end > 0 ? definition[..end] : throw place.Error("$macro needs a name");
        var parameters = definition.AsSpan(end) is ['(', ..]
            ? Arguments(definition, ref end) ?? throw place.Error("this bracket is not closed")
            : null;
        macros[name] = (parameters, definition[end..].Trim());
    }

    /// <summary>The line with its macros expanded, or null if the arguments of one go on in the next line.</summary>
    public string? Expand(string line, Place place)
    {
        int budget = GamsLimits.ExpandedLine;
        return macros.Count == 0 ? line : Expand(line, place, 0, ref budget);
    }

    /// <summary>Splits the bracketed list at a position, and moves past it. Null if it does not close.</summary>
    private static string[]? Arguments(string text, ref int position)
    {
        var arguments = new List<string>();
        int depth = 0, start = position + 1;
        for (; position < text.Length; position += LineCleaner.QuotedLength(text.AsSpan(position)))
        {
            depth += text[position] switch { '(' or '[' or '{' => 1, ')' or ']' or '}' => -1, _ => 0 };
            if (depth == 0 || (depth == 1 && text[position] == ','))
            {
                arguments.Add(text[start..position].Trim());
                start = position + 1;
            }

            if (depth == 0)
            {
                position++;
                return [.. arguments];
            }
        }

        return null;
    }

    /// <summary>The word, number, quoted text or single character at a position, which it moves past.</summary>
    private static string Piece(string text, ref int position)
    {
        int start = position;
        while (position < text.Length && (char.IsAsciiLetterOrDigit(text[position]) || text[position] == '_'))
        {
            position++;
        }

        position += position == start ? LineCleaner.QuotedLength(text.AsSpan(start)) : 0;
        return text[start..position];
    }

    /// <summary>
    /// Puts arguments for parameters. An ampersand joins its neighbours, and two take the quotes off an argument.
    /// </summary>
    private static string Instantiate(string body, string[] parameters, string[] arguments)
    {
        var text = new StringBuilder();
        for (int position = 0; position < body.Length && text.Length <= GamsLimits.ExpandedLine;)
        {
            bool unquote = body.AsSpan(0, position).EndsWith("&&");
            string piece = Piece(body, ref position);
            int index = Array.FindIndex(
                parameters, parameter => parameter.Equals(piece, StringComparison.OrdinalIgnoreCase));
            text.Append(index >= 0
                ? (unquote ? arguments[index].Trim('"', '\'') : arguments[index])
                : piece == "&" ? "" : piece);
        }

        return text.ToString();
    }

    private string? Expand(string line, Place place, int depth, ref int budget)
    {
        var text = new StringBuilder();
        for (int position = 0; position < line.Length;)
        {
            string piece = Piece(line, ref position);
            if (!macros.TryGetValue(piece, out var macro))
            {
                text.Append(piece);
                continue;
            }

            string body = macro.Body;
            if (macro.Parameters is { } parameters)
            {
                position = line.Length - line.AsSpan(position).TrimStart().Length;
                string[]? arguments = line.AsSpan(position) is ['(' or '[' or '{', ..] ? Arguments(
                    line, ref position) : [];
                if (arguments is null)
                {
                    return null;
                }

                body = arguments.Length == parameters.Length
                    ? Instantiate(body, parameters, arguments)
                    : throw place.Error($"the macro '{piece}' takes {parameters.Length} arguments");
            }

            budget -= body.Length + 1;
            text.Append(depth < GamsLimits.IncludeDepth && budget > 0
                ? Expand(body, place, depth + 1, ref budget)
                    ?? throw place.Error($"a bracket in the macro '{piece}' is not closed")
                : throw place.Error($"the macro '{piece}' expands without end"));
        }

        return text.ToString();
    }
}
