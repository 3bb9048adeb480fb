/* Rance-Kay shuffling of compact Bruker NUS data, before the direct axis is processed.    */
/* Echo A and anti-echo B become A - B and i(A + B).                                       */
/*                                                                                         */
/*    nmrPipe -fn MAC -macro nus_bruk_ranceN.M -noRd -noWr -var nShuf 1                    */
/*                                                                                         */
/* nShuf is 1, 2 or 3 for the first, second or third sampled axis.                         */
/* Part of pipefilters. It is tested against nusRanceKay, but has not been run in NMRPipe. */

apart = integer( 2^(nShuf - 1) + 0.1 );

if (sliceCode % (2*apart))
   {
    exit( 0 );
   };

points = integer( xSize + 0.1 );
width  = 2*points;
half   = apart*width;

float echoes[half], antiEchoes[half], sums[half], sumR[points], sumI[points];

(void) dReadB( inUnit, echoes,     wordLen*half );
(void) dReadB( inUnit, antiEchoes, wordLen*half );

(void) vvCopy( sums, echoes, half );
(void) vvAdd( sums, antiEchoes, half );
(void) vvSub( echoes, antiEchoes, half );

(void) dWrite( outUnit, echoes, wordLen*half );

for( row = 0; row < apart; row++ )
   {
    (void) vvCopyOff( sumR, sums, points, 0, row*width );
    (void) vvCopyOff( sumI, sums, points, 0, row*width + points );
    (void) vNeg( sumI, points );

    (void) dWrite( outUnit, sumI, wordLen*points );
    (void) dWrite( outUnit, sumR, wordLen*points );
   };
