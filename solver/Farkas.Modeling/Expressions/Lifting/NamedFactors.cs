namespace Farkas.Modeling.Expressions;

/// <summary>
/// Gives the factors of a row's products variables of their own where multiplying out would do harm. It fills the
/// matrix of a sum of long squares, it rounds the 1 out of (x - 1e9)² + 1, and it hides the cone in
/// ‖Ax + b‖² ≤ (c'x + d)².
/// </summary>
/// <param name="name">Adds a variable that equals a factor.</param>
/// <param name="isBinary">Whether a column is a binary variable.</param>
internal sealed class NamedFactors(NamedFactors.Namer name, Func<int, bool> isBinary)
{
    /// <summary>A product whose constants multiply to more than this would leave an error of over 1e-8.</summary>
    private const double LargeConstant = 1e8;

    /// <param name="factor">What the new variable equals.</param>
    /// <param name="product">The place of the product that has this factor.</param>
    /// <param name="sign">1 or -1 if the variable is to keep that sign, and otherwise 0.</param>
    public delegate Form Namer(Form factor, int product, int sign);

    public bool NamesFarFactors { get; init; } = true;

    /// <summary>Whether factors with these constants multiply out to terms that swallow the others.</summary>
    public static bool Cancels(double left, double right, double weight) =>
        Math.Max(1, Math.Abs(weight)) * Math.Abs(left * right) > LargeConstant;

    /// <summary>1 where a smaller value does a row no harm, -1 where a larger one does none, and otherwise 0.</summary>
    public static int SideOf(double lower, double upper) =>
        (double.IsFinite(upper) ? 1 : 0) - (double.IsFinite(lower) ? 1 : 0);

    /// <summary>Changes the products of a form that is bounded on one side, or on both (side 0).</summary>
    /// <param name="form">The form, whose factors have variables and are in sorted order.</param>
    /// <param name="side">As <see cref="SideOf"/> gives it.</param>
    /// <param name="signs">The signs of factors, if the form is a whole row and may be a cone.</param>
    public void Name(Form form, int side, AffineSigns? signs = null)
    {
        if (form.Products.Count == 0)
        {
            return;
        }

        // Names would keep the engine from linearizing products of binaries that are not convex.
        bool isConvex = form.HasSquaresOfOneSign && side * form.Products[0].Weight > 0;
        bool cancels = NamesFarFactors
            && form.Products.Exists(term => Cancels(term.Left.Constant, term.Right.Constant, term.Weight))
            && (isConvex || !FactorsOf(form).SelectMany(factor => factor.Linear).All(term => isBinary(term.Column)));
        if (isConvex || (side == 0 && form.HasSquaresOfOneSign))
        {
            Replace(form, (factor, product) =>
                factor.Linear.Count >= Form.LongSquare || (cancels && factor.Constant != 0)
                    ? name(factor, product, 0)
                    : factor);
        }
        else if (signs is not null && side != 0 && form.TermCount == form.Products.Count
            && HasAffineCone(form, side, signs))
        {
            var (first, second, _) = form.Products.Find(term => !Form.IsConvexSquare(term, side));
            Replace(form, (factor, product) =>
                name(factor, product, factor == first || factor == second ? signs.Of(factor) : 0));
        }
        else if (cancels && FactorsOf(form).All(factor => factor.Linear.Count == 1))
        {
            MoveOrigin(form);
        }
    }

    private static IEnumerable<Form> FactorsOf(Form form) =>
        form.Products.SelectMany(term => (Form[])[term.Left, term.Right]);

    private static void Replace(Form form, Func<Form, int, Form> replacement)
    {
        for (int index = 0; index < form.Products.Count; index++)
        {
            var (left, right, weight) = form.Products[index];
            var named = replacement(left, index);
            form.Products[index] = (named, left == right ? named : replacement(right, index), weight);
        }
    }

    /// <summary>
    /// Whether all products but one are convex squares, and the engine would not see that once they are multiplied
    /// out. Names could also hide that the whole is convex. That does no harm if the heads keep their signs, and
    /// cannot be if a negative square has a variable that the others lack.
    /// </summary>
    private static bool HasAffineCone(Form form, int side, AffineSigns signs)
    {
        var parts = form.Products.ToLookup(term => Form.IsConvexSquare(term, side));
        if (parts[false].ToList() is not [var (first, second, weight)])
        {
            return false;
        }

        var squared = parts[true].SelectMany(term => term.Left.Linear).Select(term => term.Column).ToHashSet();
        var inHeads = first.Linear.Concat(second.Linear).Select(term => term.Column).ToHashSet();
        bool isPlain = first.Linear.Count == 1 && second.Linear.Count == 1 && !squared.Overlaps(inHeads)
            && form.Products.TrueForAll(term => term.Left.Constant == 0 && term.Right.Constant == 0);
        bool isIndefinite = first == second && !inHeads.IsSubsetOf(squared);
        return !isPlain && (isIndefinite || (side * weight * signs.Of(first) * signs.Of(second) < 0));
    }

    /// <summary>
    /// Names the first factor with a constant of each variable, and states that variable's other factors in it, as in
    /// (x - m)'Q(x - m). Such a change of variables keeps the curvature.
    /// </summary>
    private void MoveOrigin(Form form)
    {
        var origins = new Dictionary<int, (Form Factor, Form Variable)>();
        foreach (var (product, (left, right, _)) in form.Products.Index())
        {
            foreach (var factor in (ReadOnlySpan<Form>)[left, right])
            {
                if (factor.Constant != 0 && !origins.ContainsKey(factor.Linear[0].Column))
                {
                    origins[factor.Linear[0].Column] = (factor, name(factor, product, 0));
                }
            }
        }

        Replace(form, (factor, _) =>
        {
            if (!origins.TryGetValue(factor.Linear[0].Column, out var origin))
            {
                return factor;
            }

            double ratio = factor.Linear[0].Value / origin.Factor.Linear[0].Value;
            double rest = Math.FusedMultiplyAdd(-ratio, origin.Factor.Constant, factor.Constant);
            return Form.Combine(rest, (origin.Variable, ratio));
        });
    }
}
