using Farkas.MixedInteger.Formulation;
using Farkas.Modeling.Expressions;

namespace Farkas.Tests.MixedInteger;

/// <summary>Small convex models in which binaries switch units and rows on and off.</summary>
internal sealed class SwitchedModels
{
    private const double Infinity = double.PositiveInfinity;

    private readonly Random random;
    private readonly ProblemGrowth growth = new(new Problem(SparseMatrix.FromEntries(0, 0, []), [], [], [], [], []));
    private readonly List<Cone> cones = [];

    private SwitchedModels(int seed) => random = new Random(seed);

    /// <summary>
    /// Four units meet a demand. Each has a fixed cost, and a convex cost or a concave yield by a cone.
    /// </summary>
    public static Problem Conic(int seed)
    {
        var models = new SwitchedModels(seed);
        foreach (var (level, binary, off) in models.AddUnits())
        {
            models.AddCone(level, binary, off);
        }

        return models.growth.Build() with { Cones = [.. models.cones] };
    }

    /// <summary>The same with exponentials in the objective.</summary>
    public static Problem Nonlinear(int seed)
    {
        var models = new SwitchedModels(seed);
        var builder = new ExpressionBuilder();
        var terms = models.AddUnits().Select(unit =>
            (builder.Unary(Operation.Exp, builder.Sum(0, (builder.Variable(unit.Level), 0.4))), models.Draw(1, 4)));
        int sum = builder.Sum(0, [.. terms]);
        return models.growth.Build() with { NonlinearObjective = builder.Build(sum) };
    }

    /// <summary>Two stages in a row, each with three modes that switch on a yield and a capacity by big M.</summary>
    public static Problem Disjunctive(int seed)
    {
        var models = new SwitchedModels(seed);
        var growth = models.growth;
        int input = growth.AddColumn(-(seed % 2), 20, models.Draw(0, 1));
        for (int stage = 0; stage < 2; stage++)
        {
            int output = growth.AddColumn(0, seed % 3 == 0 ? Infinity : 30, -models.Draw(1, 3));
            int[] modes = [.. Enumerable.Range(0, 3).Select(_ => models.AddBinary(models.Draw(0, 9)))];
            growth.AddRow(models.random.Next(2) == 0 ? 1 : -Infinity, 1, [.. modes.Select(mode => (mode, 1.0))]);
            foreach (int mode in modes)
            {
                double yield = models.Draw(0.5, 1.5), bigM = models.Draw(10, 60);
                growth.AddRow(-Infinity, bigM, (output, 1), (input, -yield), (mode, bigM));
                growth.AddRow(-bigM, Infinity, (output, 1), (input, -yield), (mode, -bigM));
                growth.AddRow(-Infinity, models.Draw(3, 15) + bigM, (input, 1), (mode, bigM));
            }

            input = output;
        }

        models.AddCone(input, models.AddBinary(0), off: 0);
        return growth.Build() with { Cones = [.. models.cones] };
    }

    private double Draw(double least, double most) => Math.Round(least + (random.NextDouble() * (most - least)), 2);

    private int AddBinary(double cost) => growth.AddColumn(0, 1, cost, VariableKind.Integer);

    /// <summary>A unit that is off, at either value of its binary, rests at a level that need not be zero.</summary>
    private List<(int Level, int Binary, int Off)> AddUnits()
    {
        var units = new List<(int Level, int Binary, int Off)>();
        for (int unit = 0; unit < 4; unit++)
        {
            int off = random.Next(2), binary = AddBinary((1 - (2 * off)) * Draw(1, 8));
            double rest = random.Next(2) * Draw(0, 1), range = Draw(5, 12);
            int level = growth.AddColumn(rest, Infinity, Draw(-1, 1));
            growth.AddRow(-Infinity, rest + (off * range), (level, 1), (binary, ((2 * off) - 1) * range));
            units.Add((level, binary, off));
        }

        growth.AddRow(Draw(4, 9), 12, [.. units.Select(unit => (unit.Level, 1.0))]);
        return units;
    }

    private void AddCone(int level, int binary, int off)
    {
        int argument = growth.AddColumn(-Infinity, Infinity), one = growth.AddColumn(1, 1), kind = random.Next(5);
        double shift = kind < 3 ? Draw(-1, 1) : 1 + (random.Next(2) * Draw(-0.5, 1));
        growth.AddRow(shift, shift, (argument, 1), (level, kind == 1 ? -0.4 : -1));
        int value = growth.AddColumn(-Infinity, Infinity, kind < 3 ? Draw(0.3, 2) : 0);
        cones.Add(kind switch
        {
            0 => new Cone("square", ConeKind.Rotated, [value, one, argument]),
            1 => new Cone("exponential", ConeKind.Exponential, [value, one, argument]),
            2 => new Cone("power", ConeKind.Power, [value, one, argument]) { Weights = [2, 1] },
            3 => new Cone("logarithm", ConeKind.Exponential, [argument, one, value]),
            _ => new Cone("root", ConeKind.Power, [argument, one, value]) { Weights = [1, 1] },
        });
        if (kind >= 3)
        {
            // The yield is at most the value if the unit is on, and zero if it is off.
            int yield = growth.AddColumn(0, Infinity, -Draw(2, 8)), on = 1 - (2 * off);
            growth.AddRow(-Infinity, 2 * (1 - off), (yield, 1), (value, -1), (binary, 2 * on));
            growth.AddRow(-Infinity, 5 * off, (yield, 1), (binary, -5 * on));
        }
    }
}
