namespace Farkas.Tests.MixedInteger;

/// <summary>Small random models of production, network design and scheduling.</summary>
internal static class PlanningModels
{
    private const double Infinity = double.PositiveInfinity;

    /// <summary>
    /// An item is made from a part over three periods, or alone over seven. Some plans have a backlog, a safety stock,
    /// tight capacities or rows in other units.
    /// </summary>
    public static Problem LotSizing(int seed)
    {
        var random = new Random(seed);
        var growth = Models.Empty();
        var (levels, periods) = seed % 2 == 0 ? (1, 7) : (2, 3);
        double unit = seed % 3 == 0 ? -0.3 : 1, safetyStock = seed % 5 == 0 ? 1.5 : 0;
        int[] balances =
        [
            .. Enumerable.Range(0, levels * periods)
                .Select(place => unit * (place < periods ? 0.5 * random.Next(20) : 0))
                .Select(demand => growth.AddRow(demand, demand)),
        ];
        void AddFlow(int column, int from, int to, double amount)
        {
            growth.AddEntry(balances[to], column, unit);
            if (from < balances.Length)
            {
                growth.AddEntry(balances[from], column, -unit * amount);
            }
        }

        for (int place = 0; place < balances.Length; place++)
        {
            int made = growth.AddColumn(0, Infinity, random.NextDouble());
            int setup = growth.AddColumn(0, 1, random.Next(5, 30), VariableKind.Integer);
            growth.AddRow(-Infinity, 0, [(made, 1), (setup, seed % 4 == 0 ? -15 : -200)]);
            AddFlow(made, from: place + periods, to: place, amount: 1.5);
            if (place % periods > 0)
            {
                AddFlow(growth.AddColumn(safetyStock, Infinity, random.NextDouble()), place - 1, place, amount: 1);
            }

            if (place % periods > 0 && seed % 7 < 2)
            {
                AddFlow(growth.AddColumn(0, Infinity, 1 + random.NextDouble()), place, place - 1, amount: 1);
            }
        }

        return growth.Build();
    }

    /// <summary>Two commodities share the links of a triangle, each of which is built of two kinds of module.</summary>
    public static Problem ModularNetwork(int seed)
    {
        const int nodes = 3;
        var random = new Random(seed);
        var growth = Models.Empty();
        int[] links = [.. Enumerable.Range(0, nodes).Select(_ => growth.AddRow(-Infinity, seed % 8 == 0 ? 1 : 0))];
        foreach (int link in links)
        {
            growth.AddEntry(link, growth.AddColumn(0, 2, random.Next(5, 9), VariableKind.Integer), -random.Next(3, 6));
            growth.AddEntry(link, growth.AddColumn(0, 1, random.Next(9, 20), VariableKind.Integer), -20);
        }

        for (int source = 0; source < 2; source++)
        {
            double[] demands = [.. links.Select((_, node) => node == source ? 0 : 0.5 * random.Next(1, 9))];
            demands[source] = -demands.Sum();
            int[] balances = Array.ConvertAll(demands, demand => growth.AddRow(demand, demand));
            for (int arc = 0; arc < 2 * nodes; arc++)
            {
                int link = arc / 2, flow = growth.AddColumn(0, Infinity, 0.1 * random.NextDouble());
                growth.AddEntry(balances[(link + (arc % 2)) % nodes], flow, -1);
                growth.AddEntry(balances[(link + 1 - (arc % 2)) % nodes], flow, 1);
                growth.AddEntry(links[link], flow, source == 0 ? 1 : 1.5);
            }
        }

        return growth.Build();
    }

    /// <summary>
    /// Jobs with release times share a machine, for the least weighted sum of their starts. The optimum is that of the
    /// best of all orders.
    /// </summary>
    public static (Problem Problem, double Optimum) Schedule(int seed, int jobs)
    {
        const double horizon = 1e4;
        var random = new Random(seed);
        var growth = Models.Empty();
        var (kind, step) = seed % 2 == 0 ? (VariableKind.Integer, 1) : (VariableKind.Continuous, 0.37);
        var data = Enumerable.Range(0, jobs)
            .Select(_ => (Release: step * random.Next(20), Length: step * random.Next(1, 9), Weight: random.Next(1, 6)))
            .ToList();
        data.ForEach(job => growth.AddColumn(job.Release, horizon, job.Weight, kind));
        double unit = seed % 3 == 0 ? 0.7 : 1, big = 2 * horizon * unit;
        for (int first = 0; first < jobs; first++)
        {
            for (int second = 0; second < first; second++)
            {
                int isBefore = growth.AddColumn(0, 1, 0, VariableKind.Integer);
                growth.AddRow(
                    (unit * data[first].Length) - big, Infinity, [(second, unit), (first, -unit), (isBefore, -big)]);
                growth.AddRow(unit * data[second].Length, Infinity, [(first, unit), (second, -unit), (isBefore, big)]);
            }
        }

        double Best(int left, double time) => left == 0 ? 0 : Enumerable.Range(0, jobs)
            .Where(job => ((left >> job) & 1) == 1)
            .Select(job => (Job: job, Start: Math.Max(time, data[job].Release)))
            .Min(next => (data[next.Job].Weight * next.Start)
                + Best(left & ~(1 << next.Job), next.Start + data[next.Job].Length));

        return (growth.Build(), Best((1 << jobs) - 1, 0));
    }
}
