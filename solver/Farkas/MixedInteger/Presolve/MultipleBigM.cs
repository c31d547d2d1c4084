using Farkas.MixedInteger.Arithmetic;
using Farkas.MixedInteger.Formulation;
using Farkas.MixedInteger.Propagation;
using Farkas.Transforms.Presolve;

namespace Farkas.MixedInteger.Presolve;

/// <summary>
/// Gives a switched row one M for each alternative of its disjunction (Trespalacios and Grossmann, 2015). A choice is
/// a row Σ z ≤ 1 or Σ z = 1 of binaries, and its states are the points of that row. In each state a row that meets the
/// choice leaves its other terms some room. That room shrinks to what the terms can reach there: within the bounds
/// that probing finds, and with a multiple of one other row of the choice taken off. So with z₁ + z₂ = 1, x ≤ 10 and
/// y ≤ 0.9x + 100(1 - z₂), the row y ≤ 0.8x + 100(1 - z₁) becomes y ≤ 0.8x + z₂. The integer points stay the same.
/// </summary>
internal sealed class MultipleBigM : IReduction
{
    /// <summary>A row may gain an entry for each member, and is compared with each other row of the choice.</summary>
    private const int MaxMembers = 10, MaxTerms = 8, MaxRows = 64;

    /// <summary>A second round sees the bounds that the first has opened.</summary>
    private const int MaxRounds = 2;

    /// <summary>Probing may visit so many entries for each nonzero, and a base.</summary>
    private const int WorkForEachEntry = 50, BaseWork = 500_000;

    /// <summary>
    /// A row is written anew only if some room shrinks by this share of the row's largest coefficient.
    /// </summary>
    private const double MinGain = 1e-2;

    /// <summary>Rooms that differ by less than this share of that are made equal, which spares a tiny entry.</summary>
    private const double SameRoom = 1e-10;

    public string Name => "multiple big M";

    public ReductionScope Scope => ReductionScope.Model;

    public int Apply(PresolveModel model, int index)
    {
        int[] choices = [.. Enumerable.Range(0, index < MaxRounds ? model.RowCount : 0)
            .Where(row => IsChoice(model, row) && RowsOf(model, row) is not [])];
        if (choices.Length == 0)
        {
            return 0;
        }

        var snapshot = new PresolvedProblem(model);
        var domain = new Domain(new SearchModel(LinearPart.Of(snapshot.Reduced)), model.Work);
        model.Work.Visit(SearchModel.WorkForEachEntry * (long)model.Matrix.EntryCount);
        var places = new int[model.ColumnCount];
        foreach (var (place, column) in snapshot.KeptColumns.Index())
        {
            places[column] = place;
        }

        int count = 0;
        long limit = model.Work.Entries() + (WorkForEachEntry * (long)model.Matrix.EntryCount) + BaseWork;
        foreach (int choice in domain.Propagate() ? choices : [])
        {
            if (model.Work.Entries() < limit && !model.ShouldStop())
            {
                count += Tighten(model, choice, domain, places);
            }
        }

        return count;
    }

    private static bool IsChoice(PresolveModel model, int row)
    {
        if (!model.IsLinearRow(row) || model.Row(row).Length is < 2 or > MaxMembers)
        {
            return false;
        }

        double weight = model.Row(row)[0].Value;
        bool isChoice = weight == (weight > 0 ? model.RowUpper[row] : model.RowLower[row]);
        foreach (var (column, _, value) in model.Row(row))
        {
            isChoice &= value == weight && model.IsBinary(column);
        }

        return isChoice;
    }

    private static int[] MembersOf(PresolveModel model, int choice) =>
        Array.ConvertAll(model.Row(choice).ToArray(), entry => entry.Index);

    /// <summary>The short inequalities that have a member of a choice and a continuous column.</summary>
    private static List<int> RowsOf(PresolveModel model, int choice)
    {
        var rows = new List<int>();
        foreach (var member in model.Row(choice))
        {
            var entries = model.Column(member.Index).Length <= MaxRows ? model.Column(member.Index) : [];
            model.Work.Charge(10 * entries.Length);
            foreach (var (row, _, _) in entries)
            {
                bool isShort = model.Row(row).Length <= MaxTerms + model.Row(choice).Length, isMixed = false;
                foreach (var entry in isShort ? model.Row(row) : [])
                {
                    isMixed |= !model.IsInteger[entry.Index];
                }

                if (isMixed && double.IsFinite(model.RowLower[row]) != double.IsFinite(model.RowUpper[row])
                    && model.IsLinearRow(row) && rows.Count < MaxRows && !rows.Contains(row))
                {
                    rows.Add(row);
                }
            }
        }

        return rows;
    }

    /// <summary>State k has member k at one. In the last state of an inequality, all are zero.</summary>
    private static int Tighten(PresolveModel model, int choice, Domain domain, int[] places)
    {
        int[] members = MembersOf(model, choice);
        int states = members.Length + (model.IsEquation(choice) ? 0 : 1);
        var rows = RowsOf(model, choice).ConvertAll(row => new SwitchedRow(model, row, members, states));
        for (int state = 0; state < states; state++)
        {
            domain.Push();
            foreach (var (place, member) in members.Index())
            {
                domain.Fix(places[member], place == state ? 1 : 0);
            }

            foreach (var row in domain.Propagate() ? rows : [])
            {
                model.Work.Visit(rows.Count * row.Terms.Length);
                row.Reaches[state] = Reach(row, row, 0, state, domain, places);
                foreach (var other in rows)
                {
                    foreach (var (column, value) in other == row ? [] : row.Terms)
                    {
                        if (value / other.ValueOf(column) is > 0 and < double.PositiveInfinity and double multiple)
                        {
                            double reach = Reach(row, other, multiple, state, domain, places);
                            row.Reaches[state] = reach < row.Reaches[state] ? reach : row.Reaches[state];
                        }
                    }
                }
            }

            domain.Backtrack(0);
        }

        return rows.Count(row => row.Rewrite(model, members));
    }

    /// <summary>An upper bound on a row's terms a'x in a state, as λ · room + (a - λc)'x for another row c.</summary>
    private static double Reach(
        SwitchedRow row, SwitchedRow other, double multiple, int state, Domain domain, int[] places)
    {
        double reach = Directed.MultiplyUp(multiple, other.Rooms[state]);
        void Add(int column, double value)
        {
            // The coefficient is known only to lie between two roundings, and either may meet either bound.
            double high = Directed.AddUp(value, -Directed.MultiplyDown(multiple, other.ValueOf(column)));
            double low = Directed.AddDown(value, -Directed.MultiplyUp(multiple, other.ValueOf(column)));
            double Largest(double factor) => factor == 0 ? 0
                : Directed.MultiplyUp(factor, factor > 0 ? domain.Upper(places[column]) : domain.Lower(places[column]));
            reach = Directed.AddUp(reach, Math.Max(Largest(high), Largest(low)));
        }

        foreach (var (column, value) in row.Terms)
        {
            Add(column, value);
        }

        foreach (var (column, _) in other.Terms)
        {
            if (row.ValueOf(column) == 0)
            {
                Add(column, 0);
            }
        }

        return reach;
    }

    /// <summary>An inequality as terms ≤ room, with a room for each state of a choice.</summary>
    private sealed class SwitchedRow
    {
        private readonly int row, sign;
        private readonly double largest;

        public SwitchedRow(PresolveModel model, int row, int[] members, int states)
        {
            (this.row, sign) = (row, double.IsFinite(model.RowUpper[row]) ? 1 : -1);
            largest = PresolveModel.Largest(model.Row(row));
            Rooms = [.. Enumerable.Repeat(sign > 0 ? model.RowUpper[row] : -model.RowLower[row], states)];
            var terms = new List<(int, double)>();
            foreach (var (column, _, value) in model.Row(row))
            {
                if (Array.IndexOf(members, column) is >= 0 and int state)
                {
                    Rooms[state] = Directed.AddUp(Rooms[state], -sign * value);
                }
                else
                {
                    terms.Add((column, sign * value));
                }
            }

            (Terms, Reaches) = ([.. terms], [.. Rooms]);
        }

        public (int Column, double Value)[] Terms { get; }

        public double[] Rooms { get; }

        /// <summary>What the terms can reach in each state.</summary>
        public double[] Reaches { get; }

        public double ValueOf(int column)
        {
            foreach (var term in Terms)
            {
                if (term.Column == column)
                {
                    return term.Value;
                }
            }

            return 0;
        }

        /// <summary>
        /// Writes terms + Σ (side - room) z ≤ side with the smaller rooms. False if that gains too little.
        /// </summary>
        public bool Rewrite(PresolveModel model, int[] members)
        {
            double[] rooms = [.. Rooms.Zip(Reaches, (room, reach) => reach < room ? reach : room)];
            if (!Rooms.Zip(rooms).Any(pair => pair.First - pair.Second > MinGain * largest))
            {
                return false;
            }

            // The side is the room of the state without a member, or else the one that leaves the fewest entries.
            double near = SameRoom * Math.Min(largest, Terms.Max(term => Math.Abs(term.Value)));
            int Alike(double room) => rooms.Count(other => Math.Abs(other - room) <= near);
            double centre = rooms.Length > members.Length
                ? rooms[^1]
                : rooms.MinBy(room => (-Alike(room), Math.Abs(room)));
            double side = rooms.Where(room => Math.Abs(room - centre) <= near).Max();
            foreach (var (state, member) in members.Index())
            {
                double value = Math.Abs(rooms[state] - centre) <= near ? 0 : Directed.AddDown(side, -rooms[state]);
                if (model.Matrix.Find(row, member) is >= 0 and int position)
                {
                    model.SetCoefficient(row, position, sign * value);
                }
                else if (value != 0)
                {
                    model.AddToCoefficient(row, member, sign * value);
                }
            }

            model.SetRowBounds(
                row, sign > 0 ? double.NegativeInfinity : -side, sign > 0 ? side : double.PositiveInfinity);
            return true;
        }
    }
}
