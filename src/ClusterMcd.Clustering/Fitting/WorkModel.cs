namespace ClusterMcd.Clustering.Fitting;

/// <summary>
/// What each operation costs, in units of a few nanoseconds. Budgets count work instead of time, so that a result does not
/// depend on the machine or its load. The constants need only be right within a factor of about two.
/// </summary>
internal sealed class WorkModel(int columns)
{
    /// <summary>The least work that is shared among threads. Less is done sooner than a second thread could join.</summary>
    public const double WorthSharing = 12_000;

    /// <summary>The least work whose time means anything. Less is done before the code for it has been compiled.</summary>
    public const double WorthTiming = 2e6;

    /// <summary>A vector kernel compares this many numbers in one unit.</summary>
    private const double NumbersPerUnit = 100;

    /// <summary>Bounding a row's result takes as long as this many more candidates.</summary>
    private const int BoundingCandidates = 3;

    /// <summary>Ranking a candidate takes as long as this many more columns.</summary>
    private const int RankingColumns = 2;

    /// <summary>The work of fetching a scattered row, besides that of reading its numbers.</summary>
    private const int RowFetch = 3;

    /// <summary>Double precision, one row at a time, reads this many numbers in one unit.</summary>
    private const double ExactNumbersPerUnit = 3;

    /// <summary>
    /// How often a row is read when it is first assigned. A row's label, its tile, its cluster's sums and the radius each read
    /// it, and scattering it costs one more.
    /// </summary>
    private const int ReadsToLoad = 5;

    /// <summary>
    /// How often a row is read when it changes clusters. A row that changes hands leaves one strided tile and one set of sums,
    /// and joins another of each.
    /// </summary>
    private const int ReadsToTransfer = 8;

    /// <summary>
    /// Measures between centers are in double precision, so each center costs as much as this many rows of a scan.
    /// </summary>
    private const int RowsPerCenter = 4;

    /// <summary>The work of the loop, the proposal and waking the threads, once a step.</summary>
    private const int StepOverhead = 300;

    /// <summary>How often each step looks at every cluster's state.</summary>
    private const int StateVisits = 6;

    /// <summary>The work of setting up one block of a scan.</summary>
    private const int BlockOverhead = 100;

    /// <summary>The work of setting up one cluster's boundary.</summary>
    private const int BoundaryOverhead = 200;

    /// <summary>Testing whether a row is near a boundary takes as long as this many more candidates.</summary>
    private const int BoundaryTestCandidates = 20;

    /// <summary>A subproblem reads its center and sums about this often.</summary>
    private const int ReadsToSolve = 4;

    /// <summary>A subproblem on a scratch copy of the cluster reads its center and sums about this often.</summary>
    private const int ReadsToVary = 10;

    /// <summary>Each pass of an iterative subproblem has a set-up worth this many rows.</summary>
    private const double PassOverheadRows = 20;

    /// <summary>Greedy seeding tries about this many rows for each center.</summary>
    private const int SeedingPasses = 4;

    /// <summary>The work of choosing one row's shortlist.</summary>
    private const int ListUpkeep = 200;

    /// <summary>The work of reading one row's shortlist.</summary>
    private const int ListReading = 20;

    /// <summary>The work of loosening one row's certificate, and of looking for a new label.</summary>
    private const int CertificateChecking = 6;

    /// <summary>
    /// Putting a center into the result costs as much as this many reads. Most of that is the cost of fresh memory.
    /// </summary>
    private const int ReadsToReport = 200;

    private const int ReadsToSurvey = 3;

    /// <summary>The work of choosing one row's nearest arcs.</summary>
    private const int RankingOverhead = 40;

    /// <summary>In one unit, prices are added to this many costs, which are then sifted.</summary>
    private const double PricedPerUnit = 5;

    /// <summary>The work of putting an arc or a cluster into a heap.</summary>
    private const int ArcUpkeep = 10;

    /// <summary>The work of comparing rows with centers in single precision.</summary>
    public double Scan(double rows, int candidates) =>
        rows * (candidates + BoundingCandidates) * (columns + RankingColumns) / NumbersPerUnit;

    /// <summary>The work of reading rows in double precision.</summary>
    public double Read(double rows) => rows * (RowFetch + columns / ExactNumbersPerUnit);

    /// <summary>The work of packing scattered rows, and scanning them.</summary>
    public double Gather(int rows, int candidates) => Scan(rows, candidates) + 2 * Read(rows);

    /// <summary>The work of assigning all rows from nothing.</summary>
    public double Load(int rows, int k) => Scan(rows, k) + ReadsToLoad * Read(rows);

    /// <summary>The work of greedy k-means++.</summary>
    public double Seed(int rows, int k) => SeedingPasses * Scan(rows, k);

    /// <summary>The work of a step before any row is looked at. Each center that moved is measured against some others.</summary>
    public double Step(int moved, int k, int measured) =>
        StepOverhead + StateVisits * (k + 1) + Scan(RowsPerCenter * moved, measured);

    /// <summary>The work of measuring and then sifting the centers that a block of rows could prefer.</summary>
    public double ListCandidates(int centers) => BlockOverhead + Scan(2 * RowsPerCenter, centers);

    /// <summary>The work of moving rows from one cluster to another.</summary>
    public double Transfer(int rows) => ReadsToTransfer * Read(rows);

    /// <summary>The work of solving a subproblem in this many passes over its members.</summary>
    public double Solve(int passes, long members) => Read(ReadsToSolve + passes * (members + PassOverheadRows));

    /// <summary>The work of solving a subproblem as if some rows had come or gone.</summary>
    public double Vary(int changed, int passes, int members) =>
        Read(ReadsToVary + changed + (1 + passes) * (members + PassOverheadRows));

    /// <summary>The work of finding one cluster's boundary rows.</summary>
    public double ListBoundary(int k, int members, int neighbors, int found) =>
        BoundaryOverhead + k + Scan(members, neighbors + BoundaryTestCandidates) + Transfer(found);

    /// <summary>The work of a pass of wide rows, which fetches and converts each, and then has the faster kernel.</summary>
    public double WidePass(double rows, int candidates) => rows * ListUpkeep + Read(rows) + Scan(rows, candidates) / 2;

    /// <summary>The work of a sweep that looks at some rows' lists, measures some entries again, and moves a few rows.</summary>
    public double Sweep(int rows, long listsRead, long measured, int moved) =>
        rows + listsRead * ListReading + Read(measured) / 2 + Transfer(moved) / 2;

    /// <summary>
    /// The work of finding rows' costs at all centers in double precision.
    /// </summary>
    public double ExactPass(double rows, int k) => rows * k * (0.7 + columns / 20.0) + 3 * Read(rows);

    /// <summary>The work of a pass that ranks every row's centers by cost plus price.</summary>
    public double PricedPass(double rows, int k) =>
        rows * (RankingOverhead + k / PricedPerUnit) + Read(rows) + Math.Min(MeasureAll(rows, k), PanelMeasures(rows, k));

    /// <summary>
    /// Whether panels in single precision bound a row's measures to k centers sooner than double precision finds them.
    /// </summary>
    public bool ArePanelsFaster(int k) => PanelMeasures(1, k) < MeasureAll(1, k);

    /// <summary>The work of measuring some rows' arcs, and of putting them into the graph.</summary>
    public double MeasureArcs(int rows, int arcs) => (Read(rows) + Read(arcs)) / 4 + (double)arcs * ArcUpkeep;

    /// <summary>The work of finding a shortest path, which reached so many clusters along so many edges.</summary>
    public static double Path(int reached, long edges) => (double)reached * ArcUpkeep + edges;

    /// <summary>The work of choosing the candidates for swaps among some arcs.</summary>
    public static double RankSwaps(int arcs) => arcs * 2.0 * ArcUpkeep;

    /// <summary>The work of moving rows along the edges of a path.</summary>
    public static double MoveAlongArcs(int rows) => rows * 8.0 * ArcUpkeep;

    /// <summary>The work of checking whether each row's certificate still holds.</summary>
    public static double CheckCertificates(int rows) => (double)rows * CertificateChecking;

    /// <summary>
    /// The work of ending a fit of wide rows: a pass, the sums of the clusters that changed, and the result's several copies of
    /// the centers.
    /// </summary>
    public double WideClosing(int rows, int k) => WidePass(rows, k) + 3 * Read(rows) + Read(ReadsToReport * k);

    /// <summary>
    /// The work of packing rows, summing them and finding their radius; or of listing their boundary and finding its gains.
    /// </summary>
    public double Survey(long rows) => ReadsToSurvey * Read(rows);

    /// <summary>
    /// The rough work of scanning rows whose candidates are not known yet. A cluster has about three neighbors a column.
    /// </summary>
    public double ScanNeighbors(long rows, int k) => Scan(rows, Math.Min(k, 3 * columns));

    /// <summary>The work of a scan in tiles, whose last is half empty on average.</summary>
    public double ScanTiles(int rows, int candidates) => Scan(rows + Kernels.Kernel.TileRows / 2, candidates);

    /// <summary>The work of rating some candidates for a seed, each of which reads the rows anew.</summary>
    public double RateSeeds(int rows, int seeds) => Scan(rows, 2 * seeds);

    /// <summary>The work of finding the center nearest to another.</summary>
    public double FindNeighbor(int k) => k + Scan(RowsPerCenter, k);

    private double MeasureAll(double rows, int k) => rows * k * columns / 20;

    private double PanelMeasures(double rows, int k) => rows * (20 + k / 10.0) + Read(rows) / 2 + Scan(rows, k) / 2;
}
