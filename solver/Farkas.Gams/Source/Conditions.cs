using System.Text.RegularExpressions;

namespace Farkas.Gams;

/// <summary>The tests of <c>$if</c> and its like, and the expressions that are evaluated during compilation.</summary>
internal sealed partial class Conditions(Job job, GdxDirectives gdx, Macros macros)
{
    /// <summary>
    /// Takes a condition. The mode is <c>i</c> to ignore letter case and <c>e</c> for a numerical expression.
    /// </summary>
    public bool Holds(string mode, Directive directive, Variables variables)
    {
        bool negated = directive.TryTake("not ") || directive.TryTake("not\t");
        if (mode == "e")
        {
            return Evaluate(directive.TakeExpression(), directive) != 0 != negated;
        }

        string first = directive.TakeArgument(stopAtEquals: true);
        var comparison = mode == "i" ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal;
        return negated != (directive.TryTake("==")
            ? first.Equals(directive.TakeArgument(), comparison)
            : Test(first.ToLowerInvariant(), directive, variables));
    }

    /// <summary>Here <c>sameas</c> compares plain texts, <c>==</c> is equality and <c>^</c> a power.</summary>
    public double Evaluate(string text, Directive directive)
    {
        text = SameTexts().Replace(
            text, match => Text(match, 1).Equals(Text(match, 2), StringComparison.OrdinalIgnoreCase) ? "1" : "0");
        var scanner = directive.Scan(text.Replace("==", "=").Replace("^", "**"));
        var expression = new ExpressionParser(scanner, job.Symbols, new Checker(job.Symbols, job.Diagnostics)).Parse();
        return scanner.AtEnd ? new Evaluator(job).Evaluate(expression) : throw scanner.Expected("an operator");
    }

    [GeneratedRegex(@"\bsameas\(([^,()]*),([^,()]*)\)", RegexOptions.IgnoreCase)]
    private static partial Regex SameTexts();

    private static string Text(Match match, int group) => Directive.Unquote(match.Groups[group].Value.Trim());

    /// <summary>A switch is on if turning it on changes nothing, and turning it off does.</summary>
    private static bool IsOn(Directive directive)
    {
        var (name, now) = (directive.TakeArgument().ToLowerInvariant(), directive.Place.Line.Switches);
        return now.After($"on{name}") is { } on
            ? on == now && now.After($"off{name}") != now
            : throw directive.Error($"'{name}' is no switch");
    }

    private bool Test(string test, Directive directive, Variables variables)
    {
        Symbol? Symbol() => job.Symbols.Find(directive.TakeArgument());
        return test switch
        {
            "set" => variables.ValueOf(directive.TakeArgument()) is not null,
            "setglobal" or "setlocal" => variables.Scope(test[3..]).ContainsKey(directive.TakeArgument()),
            "setenv" => job.Shell.EnvironmentVariable(directive.TakeArgument()) is not null,
            "exist" or "readable" => job.Files.Locate(directive.TakeArgument(), "", directive.Place) is not null,
            "dexist" => job.Files.HasFolder(directive.TakeArgument()),
            "errorfree" => job.Diagnostics.Count == 0,
            "errorlevel" => job.Shell.ErrorLevel >= directive.TakeWholeNumber(int.MinValue),
            "decla_ok" => true,
            "warnings" or "putopen" => false,
            "gamsversion" => 10 * JobFunctions.GamsRelease >= directive.TakeWholeNumber(0),
            "solver" => directive.TakeArgument().ToUpperInvariant() is "MOSEK" or "FARKAS",
            "uelexist" => job.Symbols.NumberOf(directive.TakeArgument()) > 0,
            "declared" => Symbol() is not null,
            "defined" => Symbol() is { IsDefined: true },
            "dimension" => directive.TakeWholeNumber(0) == (Symbol() as IndexedSymbol)?.Domain?.Length,
            "settype" => Symbol() is SetSymbol,
            "partype" => Symbol() is ParameterSymbol,
            "vartype" => Symbol() is VariableSymbol,
            "equtype" => Symbol() is EquationSymbol,
            "modtype" => Symbol() is ModelSymbol,
            "filtype" => Symbol() is FileSymbol,
            "acrtype" => Symbol() is AcronymSymbol,
            "mactype" => macros.Contains(directive.TakeArgument()),
            "pretype" => directive.TakeArgument().ToLowerInvariant() is "sameas" or "diag" or "file",
            "xxxtype" => Symbol() is null,
            "onstate" => IsOn(directive),
            "funtype" => Intrinsic.Find(directive.TakeArgument().ToLowerInvariant()) is not null,
            "gdxsymexist" => gdx.Find(directive) is not null,
            "gdxdimension" => directive.TakeWholeNumber(0) == gdx.Find(directive)?.Dimension,
            "gdxsettype" => gdx.Find(directive)?.Kind is GdxKind.Set or GdxKind.Alias,
            "gdxpartype" => gdx.Find(directive)?.Kind is GdxKind.Parameter,
            "gdxvartype" => gdx.Find(directive)?.Kind is GdxKind.Variable,
            "gdxequtype" => gdx.Find(directive)?.Kind is GdxKind.Equation,
            _ => throw directive.Error($"the condition '{test}' is not supported"),
        };
    }
}
