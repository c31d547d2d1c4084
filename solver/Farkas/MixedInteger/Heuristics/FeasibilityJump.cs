namespace Farkas.MixedInteger.Heuristics;

/// <summary>
/// Local search on the weighted sum of the rows' violations, without the relaxation (Luteberget and Sartor, 2023). A column of a
/// violated row jumps to its best value; where no jump gains, the violated rows' weights grow. It runs only while there is no solution.
/// </summary>
internal sealed class FeasibilityJump : IHeuristic
{
    private const int WorkForEachEntry = 100;
    private const int SampledRows = 3;
    private const int SampledColumns = 15;

    public string Name => "feasibility jump";

    public int Level => 1;

    public HeuristicTiming Timing => HeuristicTiming.AfterCuts;

    public double Share => 0;

    public void Run(Worker worker)
    {
        if (worker.Incumbent.Best is null && worker.Search.Settings.Nesting == 0 && new Walk(worker).Search() is { } levels)
        {
            PropagationRounding.Complete(worker, levels);
        }
    }

    private sealed class Walk
    {
        private readonly Worker worker;
        private readonly LinearRow[] rows;
        private readonly SparseMatrix matrix;
        private readonly double[] levels;
        private readonly double[] activities;
        private readonly double[] weights;
        private readonly int[] places;
        private readonly List<int> violated = [];
        private readonly List<(double Step, double SlopeChange)> breakpoints = [];
        private long work;

        public Walk(Worker worker)
        {
            (this.worker, rows, matrix) = (worker, worker.Model.Rows, worker.Model.Problem.Matrix);
            levels = [.. worker.Relaxation.Levels.Select(
                (level, column) => worker.Model.IsInteger[column] ? Math.Round(level) : level)];
            activities = Array.ConvertAll(rows, row => row.ActivityAt(levels));
            weights = Array.ConvertAll(rows, row => 1 / Math.Max(row.Norm, Tolerances.Epsilon));
            places = Array.ConvertAll(rows, _ => -1);
            for (int row = 0; row < rows.Length; row++)
            {
                Classify(row);
            }
        }

        public double[]? Search()
        {
            while (violated.Count > 0 && work < (WorkForEachEntry * (long)matrix.EntryCount) + 100_000 && !worker.Context.ShouldStop)
            {
                (double Gain, int Column, double Step) best = (Tolerances.Epsilon, -1, 0);
                for (int sample = 0; sample < SampledRows * SampledColumns; sample++)
                {
                    int[] columns = rows[violated[worker.Random.Next(violated.Count)]].Columns;
                    int column = columns.Length == 0 ? -1 : columns[worker.Random.Next(columns.Length)];
                    var (gain, step) = column < 0 ? (0, 0) : BestJump(column);
                    best = gain > best.Gain ? (gain, column, step) : best;
                }

                work += SampledRows * SampledColumns;
                if (best.Column >= 0)
                {
                    Move(best.Column, best.Step);
                }
                else
                {
                    violated.ForEach(row => weights[row] += 1 / Math.Max(rows[row].Norm, Tolerances.Epsilon));
                    work += violated.Count;
                }
            }

            return violated.Count == 0 ? levels : null;
        }

        private double Violation(int row, double activity) =>
            Math.Max(0, Math.Max(rows[row].Lower - activity, activity - rows[row].Upper));

        /// <summary>
        /// The violation is convex and piecewise linear in the step, so its least lies where the slope turns positive.
        /// </summary>
        private (double Gain, double Step) BestJump(int column)
        {
            double least = worker.Domain.Lower(column) - levels[column], most = worker.Domain.Upper(column) - levels[column];
            bool isInteger = worker.Model.IsInteger[column];
            work += matrix.LengthOf(column);
            if (isInteger && most - least <= 1)
            {
                return (Gain(column, least + most), least + most);
            }

            double slope = 0, step = 0;
            breakpoints.Clear();
            for (int entry = matrix.Starts[column]; entry < matrix.Starts[column + 1]; entry++)
            {
                int row = matrix.Indices[entry];
                double value = matrix.Values[entry], rate = weights[row] * Math.Abs(value);
                double one = (rows[row].Lower - activities[row]) / value, other = (rows[row].Upper - activities[row]) / value;
                slope -= rate;
                breakpoints.Add((Math.Min(one, other), rate));
                breakpoints.Add((Math.Max(one, other), rate));
            }

            breakpoints.Sort();
            for (int index = 0; index < breakpoints.Count && (slope < -Tolerances.Epsilon || double.IsInfinity(step)); index++)
            {
                (step, slope) = (breakpoints[index].Step, slope + breakpoints[index].SlopeChange);
            }

            work += 4 * breakpoints.Count;
            step = Math.Clamp(double.IsFinite(step) ? step : 0, least, most);
            double below = isInteger ? Math.Floor(step) : step, above = isInteger ? Math.Ceiling(step) : step;
            return Gain(column, below) >= Gain(column, above) ? (Gain(column, below), below) : (Gain(column, above), above);
        }

        private double Gain(int column, double step)
        {
            double gain = 0;
            for (int entry = matrix.Starts[column]; entry < matrix.Starts[column + 1]; entry++)
            {
                int row = matrix.Indices[entry];
                gain += weights[row] * (Violation(row, activities[row]) - Violation(
                    row, activities[row] + (step * matrix.Values[entry])));
            }

            return gain;
        }

        private void Move(int column, double step)
        {
            levels[column] += step;
            for (int entry = matrix.Starts[column]; entry < matrix.Starts[column + 1]; entry++)
            {
                activities[matrix.Indices[entry]] += step * matrix.Values[entry];
                Classify(matrix.Indices[entry]);
            }
        }

        private void Classify(int row)
        {
            bool isViolated = Violation(row, activities[row]) > Tolerances.Feasibility;
            if (isViolated && places[row] < 0)
            {
                places[row] = violated.Count;
                violated.Add(row);
            }
            else if (!isViolated && places[row] >= 0)
            {
                (violated[places[row]], places[violated[^1]]) = (violated[^1], places[row]);
                violated.RemoveAt(violated.Count - 1);
                places[row] = -1;
            }
        }
    }
}
