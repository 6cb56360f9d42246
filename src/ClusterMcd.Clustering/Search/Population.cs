using ClusterMcd.Clustering.Assignments;
using ClusterMcd.Clustering.Scanning;
using ClusterMcd.Optimization.Descent;

namespace ClusterMcd.Clustering.Search;

/// <summary>
/// A genetic search. It keeps several minima, and breeds them: a child takes the centers of one region from one parent and the
/// rest from the other, then descends and relocates. Children are made in fixed batches, so the thread count does not matter.
/// </summary>
internal sealed class Population(
    FitContext context,
    Assigner assigner,
    double[] fixedCenters,
    int k,
    double mu,
    Deadline deadline
)
{
    private const int Size = 16;
    private const int Batch = 8;
    private const int ChildrenUntilConverged = 400;

    /// <summary>
    /// A child's relocations get one of this many shares of the work, and a founder's, which has further to go, more.
    /// </summary>
    private const int ChildShares = 256;
    private const int FounderShares = 64;

    /// <summary>
    /// The most work that the shares are taken from. Beyond it, more children do better than longer relocations.
    /// </summary>
    private const double MostWorkShared = 1e10;

    private readonly List<Solution> members = [];
    private readonly Searcher?[] searchers = new Searcher?[context.Runner.Threads];
    private readonly ISeeding?[] seedings = new ISeeding?[context.Runner.Threads];
    private readonly FitContext?[] contexts = new FitContext?[context.Runner.Threads];

    /// <summary>Breeds minima until the budget runs out, and returns the best ones, best first.</summary>
    /// <param name="first">A minimum to start with.</param>
    /// <param name="work">The most work to spend.</param>
    /// <param name="patience">How many children in a row may fail to lower the best cost.</param>
    /// <param name="random">The source of the draws.</param>
    /// <param name="report">Told the best cost after each batch, and the share of the work spent.</param>
    public IReadOnlyList<Solution> Run(
        Solution first,
        double work,
        long patience,
        SeededRandom random,
        Action<double, double> report
    )
    {
        members.Add(first);
        var children = new (Solution Solution, double Work)[Batch];
        var sources = new SeededRandom[Batch];
        double spent = 0;
        long born = 0;
        long lastGain = 0;
        long lastFounded = 0;
        bool HasBudget() => spent < work && born - lastGain < patience;
        while (HasBudget() && members[0].Cost > 0 && !deadline.Passed)
        {
            // Founders are costly, so a tight budget gets fewer. A population that has converged gets new ones.
            if (born - Math.Max(lastGain, lastFounded) > ChildrenUntilConverged)
            {
                members.RemoveRange(1, members.Count - 1);
                lastFounded = born;
            }

            bool founding = born == 0 || (born - lastFounded < Size && spent < work / 4);
            double allowance = Math.Min(work, MostWorkShared) / (founding ? FounderShares : ChildShares);
            for (int i = 0; i < Batch; i++)
                sources[i] = random.Split();
            context.Runner.For(Batch, double.PositiveInfinity, (i, thread) =>
                children[i] = Breed(founding, allowance, sources[i], thread)
            );

            double best = members[0].Cost;
            foreach ((Solution child, double childWork) in children)
            {
                spent += childWork;
                Admit(child);
            }

            born += Batch;
            if (members[0].Cost < best * (1 - 1e-7))
                lastGain = born;
            report(members[0].Cost, spent / work);
        }

        return members;
    }

    /// <summary>Makes one child, from fresh seeds or from two parents, and improves it. Returns it with the work done.</summary>
    private (Solution, double) Breed(bool founding, double allowance, SeededRandom random, int thread)
    {
        FitContext own = contexts[thread] ??= context.Serial();
        double[] centers;
        if (founding)
        {
            ISeeding seeding = seedings[thread] ??= assigner.Seeding(own, k);
            centers = seeding.Complete(fixedCenters, k, random, deadline);
        }
        else
        {
            centers = Cross(own, members[random.Next(members.Count)], members[random.Next(members.Count)], random);
        }

        Searcher searcher = searchers[thread] ??= new(own, assigner, centers, mu, deadline);
        searcher.Assignment.Work = 0;
        searcher.Assignment.Reset(centers);
        searcher.Descend();
        searcher.Relocation.Run(founding ? 2 * (k + 10) : (k + 10) / 5, int.MaxValue, allowance, random);
        return (searcher.Current, searcher.Assignment.Work);
    }

    /// <summary>
    /// Returns the mother's centers, with the father's centers of a random region in place of those that match them.
    /// </summary>
    private double[] Cross(FitContext own, Solution mother, Solution father, SeededRandom random)
    {
        int columns = own.Columns;
        int first = own.FixedCount;
        int free = k - first;
        var donor = new CenterSet(own, father.Centers);
        double[] measures = donor.MeasuresFrom(donor[first + random.Next(free)], new Buffer<double>())[first..k].ToArray();
        int[] byDistance = donor.All[first..];
        Array.Sort(measures, byDistance);

        double[] region = new double[(1 + random.Next((free + 1) / 2)) * columns];
        double[] child = [.. mother.Centers];
        for (int i = 0; i < region.Length / columns; i++)
            donor[byDistance[i]].CopyTo(region.AsSpan(i * columns));
        int[] partners = CenterMatching.Match(own, region, new(own, child), first);
        for (int i = 0; i < partners.Length; i++)
        {
            Span<double> position = child.AsSpan(partners[i] * columns, columns);
            region.AsSpan(i * columns, columns).CopyTo(position);
            own.Constrain(partners[i], position);
        }

        return child;
    }

    /// <summary>
    /// Adds a child in the order of cost, and drops the worst member if there are too many. A member of almost the same cost is
    /// taken for the same minimum, and only the better of the two stays.
    /// </summary>
    private void Admit(Solution child)
    {
        double same = 1e-6 * child.Cost;
        if (members.Exists(member => member.Cost <= child.Cost && child.Cost - member.Cost <= same))
            return;
        members.RemoveAll(member => Math.Abs(member.Cost - child.Cost) <= same);
        members.Insert(members.FindLastIndex(member => member.Cost <= child.Cost) + 1, child);
        if (members.Count > Size)
            members.RemoveAt(Size);
    }
}
