namespace ClusterMcd.Tables.Texts;

/// <summary>The function words of the major languages, spelled as terms are: in lower case, and of two letters or more.</summary>
internal static class FillerWords
{
    /// <summary>These count in every text, since English turns up among all languages.</summary>
    public const string English = """
        about after again all also am an and another any are as at be because been before being between both but by can
        cannot could did didn do does doesn doing don during each either etc for from had has have having he her here
        hers him his how if in into is isn it its itself just ll may me might more most must my neither no nor not of
        off on once one only onto or other others our out over re same shall she should so some someone something such
        than that the their them then there these they this those through to too under until up upon us ve very was wasn
        we were what when where whether which while who whom whose why will with within without would you your
        """;

    /// <summary>
    /// A term made of these alone is grammar: Chinese particles and pronouns, and the syllables of Japanese endings.
    /// </summary>
    public const string Characters =
        "的了吗嗎呢吧啊呀是在和与與或及我你您他她它们們这這那也都就还還很不没沒有个個一么麼什怎为為被把给給请請能会會可以要"
        + "ぁあぃいぅうぇえぉおかがきぎくぐけげこごさざしじすずせぜそぞただちぢっつづてでとどなに"
        + "ぬねのはばぱひびぴふぶぷへべぺほぼぽまみむめもゃやゅゆょよらりるれろゎわゐゑをんゔゕゖ";

    /// <summary>For each language, the commonest words, by which it is known, and the others.</summary>
    public static readonly (string Commonest, string Others)[] Languages =
    [
        // German
        (
            "der das und ist nicht mit den von zu ein eine ich für auf",
            """
            die aber alle als am an auch aus bei beim bin bis bitte da damit dann dass dem denn des dich diese
            diesem diesen dieser dieses dir doch du durch einem einen einer eines er es etwas gegen habe haben hat
            hatte hier ihm ihn ihnen ihr ihre im immer in ja jetzt kann kein keine können man mehr mein meine meinem
            meinen meiner mich mir muss nach noch nur ob oder ohne schon sehr sein seine seit sich sie sind so soll
            über um uns unser unsere unter vom vor war waren was weil wenn wer werden wie wieder will wir wird wo
            wurde wurden zum zur
            """
        ),
        // French
        (
            "le les des et est une du pas je pour dans il qui",
            """
            ai au aussi aux avait avec avez avoir avons ce cela ces cet cette chez comme de déjà donc elle elles
            en encore été étaient était être eu fait ils la leur leurs lui ma mais me même mes moi mon ne ni nos
            notre nous on ont ou où par peut plus qu quand que sa sans se ses si son sont sous suis sur ta te tes
            toi ton tous tout toute toutes très tu un vos votre vous
            """
        ),
        // Spanish
        (
            "el los las del es por con para una que lo muy",
            """
            al algo antes aquí así aunque como cómo cuando de desde donde él ella ellos en entre era esa ese eso
            esta está estaba están estas este esto estos estoy fue ha había han hasta hay he la le les más me mi mí
            mis mucho nada ni nos nuestro otra otro pero porque puede qué se ser si sí sin sobre son su sus también
            te tengo tiene todo todos tu un uno unos usted ya yo
            """
        ),
        // Portuguese
        (
            "não uma os da em com um para que dos foi ao",
            """
            ainda aos as às até como das de depois do ela ele eles entre era essa esse esta está estava este estou
            eu há isso isto já lhe mais mas me mesmo meu minha muito na nas nem no nos nós num numa ou pela pelo
            pode por porque quando quem são se sem ser seu seus só sua suas também tem tenho ter tudo você
            """
        ),
        // Italian
        (
            "il di che non per della una sono con gli del ho",
            """
            abbiamo ad agli ai al alla alle allo anche ancora chi ci come cui da dai dal dalla degli dei dell delle
            dello dopo dove ed era essere ha hanno io la le lei lo loro lui ma mi mia mio molto ne nei nel nell
            nella nelle noi ogni perché più può quando quella quello questa questo se senza si solo stata stato su
            sua sul sulla suo ti tra tu tutti tutto un uno voi
            """
        ),
        // Dutch
        (
            "het een van niet ik dat op voor zijn te met en",
            """
            aan al als bij daar dan de deze die dit door er geen had heb hebben heeft hem hier hij hoe hun in is je
            kan maar me meer mij mijn moet na naar nog nu of om ons ook over tot uit uw veel waren was wat we wel
            werd wij wil worden wordt zal ze zich zij zo zou
            """
        ),
        // Swedish, Danish and Norwegian
        (
            "och og att det är er på som inte ikke jag jeg til för",
            """
            af at av ble blev blir da de deg dem den denna denne detta dette dig din du då efter eller en ens et ett
            etter fra från för ha hade hadde han har havde hon hun här hva hvad hvis kan man med meg meget men mig
            min mycket nå när når nu också også om oss seg sig sin skal ska så till ut vad var vi vil vill
            """
        ),
        // Polish
        (
            "nie się na jest że jak ale po od dla czy tak",
            """
            aby ani bardzo bez bo by być był była było co do gdy go ich im ja jako jego jej jestem jeszcze już która
            które który lub ma mam mi mnie może mój moja nad nas oraz pod przed przez przy są ta tam te tego tej
            ten też to tu tylko tym więc za ze
            """
        ),
        // Russian and Ukrainian
        (
            "не на что що как по это це за из для но до",
            """
            або але без бы был была были было быть був була було вам вас во вот все всё вы ви від где да его её ее
            если есть еще ещё же или им их його когда коли кто ли мене мені меня мне может можно мой моя мы ми нам
            нас нет ни но об он она они от очень дуже при про со так также там те то тоже только тут ты уже чем
            чтобы эта эти этот як який
            """
        ),
        // Turkish
        (
            "bir ve bu için ile çok da de ama değil daha",
            """
            ancak bana bazi ben beni benim bile biz bunu diye en gibi hem her hiç ise kadar ki mi mu ne neden
            olan olarak oldu olduğu ona onu sen siz sonra şey şu tüm var veya ya yok
            """
        ),
        // Indonesian and Malay
        (
            "yang dan di tidak ini untuk dengan saya dari itu",
            """
            ada adalah akan anda apa atau bagi bahwa belum bisa dalam dapat dia hanya harus jika juga kami karena ke
            kita lagi lebih masih mereka oleh pada saja sangat sebagai sudah tak tapi telah tetapi
            """
        ),
        // Vietnamese
        (
            "và của là không có được các cho một này",
            """
            bị cũng của đã đang để đến đó khi lại mà mình nên nếu những nhưng rất sẽ tại thì tôi trong từ vào vẫn về
            vì với
            """
        ),
        // Greek
        (
            "και το να του την τη με για δεν είναι",
            """
            αλλά αν από αυτή αυτό αυτά δε ένα ήταν θα μασ μια μου οι όπωσ όταν ότι πολύ που σασ σε στα στη στην στο
            στον τα τησ τισ τον τουσ των ωσ
            """
        ),
        // Arabic and Persian
        (
            "في من على أن إلى عن لا در به از که را",
            """
            أو أنا إن الى التي الذي ان بعد بين ثم حتى ذلك عند غير قبل قد كان كانت كل كما لكن لم ما مع هذا هذه هل هو
            هي اما است این آن با برای بود تا شد شده هم یا یک
            """
        ),
        // Hindi
        (
            "है के में की से को का और नहीं हैं",
            """
            आप इस उस एक कर करने कि किया कुछ कोई गया जो तक तो था थी थे ने पर बहुत भी मुझे मेरा मेरी मेरे मैं यह या
            रहा रही लिए लेकिन वह हम हुआ हूँ हो
            """
        ),
        // Korean endings
        (
            "니다 니까 습니 합니 세요 어요 입니",
            """
            에서 으로 하는 하고 해요 네요 는데 했습 었습 있습 없습 됩니 이에 에요 아요 지만 하지 하세 십시 시오
            """
        ),
    ];
}
