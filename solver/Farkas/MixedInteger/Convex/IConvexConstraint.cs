using Farkas.MixedInteger.Formulation;

namespace Farkas.MixedInteger.Convex;

/// <summary>A convex constraint that the relaxation knows only by its tangents.</summary>
internal interface IConvexConstraint
{
    /// <summary>Its parts that have tangents of their own, and that a binary may therefore switch off.</summary>
    IEnumerable<ConvexPart> Parts { get; }

    /// <summary>How far a point is outside, relative to the size of the constraint's terms.</summary>
    double ViolationAt(double[] levels);

    /// <summary>Adds tangents that cut off a point, or a ray.</summary>
    void Separate(double[] levels, bool isRay, List<LinearRow> cuts);

    /// <summary>
    /// Adds the tangents with which the linear relaxation proves what this solution of a continuous problem proves.
    /// </summary>
    void AddCutsFrom(Solution solution, List<LinearRow> cuts);
}

/// <summary>A convex set in a few columns of the master.</summary>
/// <param name="Columns">Those of its tangents. The last is in no other part's.</param>
/// <param name="IsCone">Whether the set is a cone, so that all its tangents pass through the origin.</param>
/// <param name="Separate">Adds a tangent for a point that may be outside. It reads only those columns.</param>
internal sealed record ConvexPart(int[] Columns, bool IsCone, Action<double[], List<LinearRow>> Separate);
