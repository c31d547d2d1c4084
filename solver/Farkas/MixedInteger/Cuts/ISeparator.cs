namespace Farkas.MixedInteger.Cuts;

/// <summary>Finds globally valid inequalities that the point of its <see cref="SeparationRound"/> violates.</summary>
internal interface ISeparator
{
    string Name { get; }

    /// <summary>The bits of the cut level, any of which switches it on.</summary>
    CutFamilies Families { get; }

    void Separate();
}

/// <summary>The bits of the cut level options.</summary>
[Flags]
internal enum CutFamilies
{
    None = 0,
    GubCover = 2,
    FlowCover = 4,
    Lifting = 8,
    PlantLocation = 16,
    Disaggregation = 32,
    KnapsackCover = 64,
    Lattice = 128,
    Gomory = 256,
    CoefficientReduction = 512,
    Gcd = 1024,
    ObjectiveIntegrality = 2048,
    MixedIntegerRounding = 4096,
    Clique = 8192,
}
