using BenchmarkDotNet.Attributes;
using Farkas.LinearAlgebra;
using Farkas.LinearAlgebra.Ldl;

namespace Farkas.Benchmarks;

/// <summary>The numeric factorization, on one thread and on two, and the solve.</summary>
public class FactorizationBenchmarks : IDisposable
{
    private readonly WorkerTeam alone = new(1);
    private readonly WorkerTeam pair = new(2);
    private readonly NormalEquations model = Model ?? throw new InvalidOperationException("no model was given");
    private readonly SparseLdl serial;
    private readonly SparseLdl parallel;
    private readonly double[] vector;

    public FactorizationBenchmarks()
    {
        (serial, parallel) = (new SparseLdl(model.Symbolic, alone), new SparseLdl(model.Symbolic, pair));
        vector = new double[serial.Size];
        Factor();
    }

    /// <summary>The benchmarks run in this process, and BenchmarkDotNet passes no arguments to a constructor.</summary>
    internal static NormalEquations? Model { get; set; }

    [Benchmark]
    public bool Factor() => serial.Factor(model.Values, [], new PivotRule(0, 0, 1));

    [Benchmark]
    public bool FactorOnTwoThreads() => parallel.Factor(model.Values, [], new PivotRule(0, 0, 1));

    [Benchmark]
    public void Solve()
    {
        Array.Fill(vector, 1);
        serial.Solve(vector);
    }

    public void Dispose()
    {
        alone.Dispose();
        pair.Dispose();
        GC.SuppressFinalize(this);
    }
}
