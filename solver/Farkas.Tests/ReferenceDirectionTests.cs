using System.Text.RegularExpressions;

namespace Farkas.Tests;

/// <summary>
/// Holds the compiled engine to the diagram in docs/architecture.md: a part may refer only to the parts that its arrows
/// lead to, directly or through others.
/// </summary>
public partial class ReferenceDirectionTests
{
    /// <summary>The engine's root namespace holds the public API, and these types that every phase shares.</summary>
    private static readonly Type[] Shared =
    [
        typeof(SolveContext), typeof(MemoryBudget), typeof(Watchdog), typeof(OverdueException),
        typeof(MeasuredSide), typeof(SideKind),
        typeof(OptimizerFamily), typeof(Rays), typeof(LazyConstraints), typeof(LazyInequality),
    ];

    private static readonly ILookup<string, string> Arrows = ReadArrows();

    private static readonly string[] Parts = [.. Arrows.SelectMany(arrows => arrows.Append(arrows.Key)).Distinct()];

    [Test]
    public void EveryReferenceFollowsTheDiagram()
    {
        var types = typeof(Solver).Assembly.GetTypes();
        Assert.That(Violations(types, PartOf), Is.Empty);
        Assert.That(types.Select(PartOf).OfType<string>().Distinct(), Is.EquivalentTo(Parts));
    }

    [Test]
    public void TheDiagramHasNoCycleAndKeepsTheOptimizersApart()
    {
        Assert.That(Parts.Where(part => Below(part).Contains(part)), Is.Empty);
        string[] peers = ["Transforms", "Simplex", "Crossover", "InteriorPoint", "Barrier"];
        foreach (string part in peers)
        {
            Assert.That(
                Below(part).Intersect([.. peers, "MixedInteger", "Pipelines", "Analysis", "Checking"]), Is.Empty, part);
        }

        Assert.That(Below("LinearAlgebra"), Is.EquivalentTo((string[])["WorkMeter"]));
    }

    [TestCase(typeof(PlantedCall))]
    [TestCase(typeof(PlantedField))]
    [TestCase(typeof(PlantedLambda))]
    public void APlantedViolationIsFound(Type planted)
    {
        Type[] types = [planted, .. planted.GetNestedTypes(CompiledReferences.Declared)];
        string? InTransforms(Type type) => types.Contains(type) ? "Transforms" : PartOf(type);
        Assert.That(Violations(types, InTransforms), Has.Some.Contains("(Simplex)"));
    }

    private static List<string> Violations(Type[] types, Func<Type, string?> partOf)
    {
        var allowed = Parts.ToDictionary(part => part, Below);
        var violations =
            from type in types
            let part = partOf(type)
            where part is not null
            from target in CompiledReferences.Of(type)
            let other = partOf(target)
            where other is not null && other != part && !allowed.GetValueOrDefault(part, []).Contains(other)
            select $"{type.FullName} ({part}) refers to {target.FullName} ({other})";
        return [.. violations];
    }

    /// <summary>
    /// The innermost of a type's folders that the diagram names, or null for a type that is not the engine's.
    /// </summary>
    private static string? PartOf(Type type)
    {
        while (type.DeclaringType is { } outer)
        {
            type = outer;
        }

        if (type.Assembly != typeof(Solver).Assembly || type.Namespace?.Split('.') is not ["Farkas", .. var folders])
        {
            return null;
        }

        return folders switch
        {
            [] when type == typeof(WorkMeter) => "WorkMeter",
            [] => Shared.Contains(type) || type.IsAssignableTo(typeof(ProgressEvent)) ? "SolveContext" : "Api",
            ["Optimizers" or "Analysis", var inner, ..] when Parts.Contains(inner) => inner,
            _ => folders[0],
        };
    }

    private static HashSet<string> Below(string part)
    {
        var reached = new HashSet<string>();
        for (var open = new Stack<string>(Arrows[part]); open.TryPop(out string? next);)
        {
            foreach (string further in reached.Add(next) ? Arrows[next] : [])
            {
                open.Push(further);
            }
        }

        return reached;
    }

    private static ILookup<string, string> ReadArrows()
    {
        string page = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "architecture.md"));
        return ArrowLine().Matches(page)
            .SelectMany(line => line.Groups[2].Value.Split(" & "), (line, target) => (line.Groups[1].Value, target))
            .ToLookup(arrow => arrow.Value, arrow => arrow.target);
    }

    [GeneratedRegex(@"^ +(\w+) --> (\w+(?: & \w+)*)", RegexOptions.Multiline)]
    private static partial Regex ArrowLine();

    private static class PlantedCall
    {
        public static bool Call() => Farkas.Optimizers.Simplex.SimplexSolver.MethodOf(default) is null;
    }

    private static class PlantedField
    {
        public static readonly List<Farkas.Optimizers.Simplex.SimplexSolver[]> Solvers = [];
    }

    private static class PlantedLambda
    {
        public static Func<object> Create() => () => new Farkas.Optimizers.Simplex.MeritTable();
    }
}
