namespace Farkas.Verifier;

/// <summary>
/// How far a vector is from a second-order cone: ‖tail‖ − head. The rotation (u + v, u − v)/√2 takes a rotated cone to a
/// plain one. The distance is formed as (‖tail‖² − head²)/(‖tail‖ + head), where all cancellation is in an exact sum.
/// Both cones are their own duals.
/// </summary>
internal static class ConeDistance
{
    public static Residual[] Of(Cone[] cones, double[] values, double sign = 1)
    {
        var sum = new ExactSum();
        return Array.ConvertAll(cones, cone => Of(cone, values, sign, sum.Clear()));
    }

    private static Residual Of(Cone cone, double[] values, double sign, ExactSum sum)
    {
        bool rotated = cone.Kind is ConeKind.Rotated;
        double first = cone.Members.Length > 0 ? sign * values[cone.Members[0]] : 0;
        double second = rotated && cone.Members.Length > 1 ? sign * values[cone.Members[1]] : 0;
        foreach (int member in cone.Members.Skip(rotated ? 2 : 1))
        {
            sum.Add(values[member], values[member]);
        }

        double head = rotated ? (first + second) / Math.Sqrt(2) : first;
        double tail = Math.Sqrt(sum.Value + (rotated ? (first - second) * (first - second) / 2 : 0));
        sum.Add(-first, rotated ? second : first, rotated ? 2 : 1);
        double distance = head > 0 ? sum.Value / (tail + head) : tail - head;
        return new Residual(Math.Max(distance, 0), double.Hypot(head, tail));
    }
}
