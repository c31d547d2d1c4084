using Farkas.LinearAlgebra;
using Farkas.LinearAlgebra.Dense;

namespace Farkas.Analysis.Checking;

/// <summary>How far a variable may move, upwards or downwards.</summary>
internal delegate double ReachOf(int member, bool isUpwards);

/// <summary>
/// Whether a vector lies in a cone, or in its dual, once each member has moved by a share of its reach in the way that
/// helps most. In a semidefinite cone only the diagonal moves.
/// </summary>
internal sealed class ConeMembership(Cone cone, bool isDual, double[] values, MatrixWorkspace work, Func<bool> givesUp)
{
    private readonly double[] exponents = cone.Exponents();

    /// <summary>Each member's move in the last test.</summary>
    public double[] Moves { get; } = new double[cone.Members.Length];

    public bool Contains(ReachOf reachOf, double share)
    {
        double Reach(int member, bool isUpwards) => share == 0 ? 0 : share * reachOf(member, isUpwards);

        if (cone.BoundsNorm)
        {
            MoveHeadsAndTail(Reach);
        }

        return cone.Kind switch
        {
            ConeKind.Quadratic => HoldsNorm(Moved(0), Moved(0), 1),
            ConeKind.Rotated => HoldsNorm(Moved(0), Moved(1), 2),
            ConeKind.Power => HoldsPower(isDual),
            ConeKind.DualPower => HoldsPower(!isDual),
            ConeKind.Exponential => HoldsExponential(Reach, isDual),
            ConeKind.DualExponential => HoldsExponential(Reach, !isDual),

            // A factorization that was cut short means nothing.
            ConeKind.Semidefinite => !givesUp() && HoldsSemidefinite(Reach) && !givesUp(),
        };
    }

    private double Given(int place) => values[cone.Members[place]];

    private double Moved(int place) => Given(place) + Moves[place];

    private void MoveHeadsAndTail(ReachOf reachOf)
    {
        for (int place = 0, heads = cone.HeadCount; place < Moves.Length; place++)
        {
            double value = Given(place), reach = reachOf(cone.Members[place], place < heads || value < 0);
            Moves[place] = place < heads ? reach : Math.CopySign(Math.Min(reach, Math.Abs(value)), -value);
        }
    }

    private bool HoldsNorm(double first, double second, double weight)
    {
        var room = default(TermSum);
        room.Add(weight * first, second);
        for (int place = cone.HeadCount; place < Moves.Length; place++)
        {
            room.Add(-Moved(place), Moved(place));
        }

        return first >= 0 && second >= 0 && room.Value >= 0;
    }

    /// <summary>Σ αᵢ log xᵢ ≥ log ‖w‖, with xᵢ/αᵢ in the dual cone.</summary>
    private bool HoldsPower(bool isDualPower)
    {
        double norm = 0;
        for (int place = exponents.Length; place < Moves.Length; place++)
        {
            norm = double.Hypot(norm, Moved(place));
        }

        double room = -Math.Log(norm), terms = 1 + Math.Abs(room);
        for (int place = 0; place < exponents.Length; place++)
        {
            if (!(Moved(place) > 0) && !(Moved(place) == 0 && norm == 0))
            {
                return false;
            }

            double term = exponents[place] * (Math.Log(Moved(place)) - (isDualPower ? Math.Log(exponents[place]) : 0));
            (room, terms) = (room + term, terms + Math.Abs(term));
        }

        return norm == 0 || (double.IsFinite(room) && room >= -Allowance.LastPlaces(terms));
    }

    /// <summary>
    /// c ≤ b log(a/b) + kb, where (a, b, c) is (x₀, x₁, x₂) and k = 0, or in the dual cone (x₀, -x₂, -x₁) and k = 1.
    /// The right side is greatest at b = a·exp(k - 1), so that is where b moves.
    /// </summary>
    private bool HoldsExponential(ReachOf reachOf, bool isDualExponential)
    {
        var (middle, last, sign, k) = isDualExponential ? (2, 1, -1, 1) : (1, 2, 1, 0);
        Moves[0] = reachOf(cone.Members[0], isUpwards: true);
        Moves[last] = -sign * reachOf(cone.Members[last], isUpwards: isDualExponential);
        double wanted = (sign * Moved(0) * Math.Exp(k - 1)) - Given(middle);
        Moves[middle] = Math.CopySign(Math.Min(Math.Abs(wanted), reachOf(cone.Members[middle], wanted > 0)), wanted);
        double a = Moved(0), b = sign * Moved(middle), c = sign * Moved(last);
        if (!(a > 0 && b > 0))
        {
            return a >= 0 && b == 0 && c <= 0;
        }

        double logarithm = double.IsNormal(a / b) ? Math.Log(a / b) : Math.Log(a) - Math.Log(b);
        return c <= b * (logarithm + k + Allowance.LastPlaces(1 + Math.Abs(logarithm)));
    }

    /// <summary>By Cholesky's factorization. A diagonal entry may be zero only if the rest of its row is.</summary>
    private bool HoldsSemidefinite(ReachOf reachOf)
    {
        int order = cone.Order;
        var matrix = work.Matrix(0, order);
        for (int row = 0, place = 0; row < order; row++, place++)
        {
            var line = matrix.Row(row);
            for (int column = 0; column < row; column++, place++)
            {
                line[column] = (isDual ? 0.5 : 1) * Given(place);
            }

            Moves[place] = reachOf(cone.Members[place], isUpwards: true);
            line[row] = Moved(place);
        }

        matrix.MirrorLower();
        for (int row = 0; row < order; row++)
        {
            matrix[row, row] += matrix[row, row] == 0 && Vectors.Maximum(matrix.Row(row)) == 0 ? 1 : 0;
        }

        return work.Kernels.Factor(matrix) == 0;
    }
}
